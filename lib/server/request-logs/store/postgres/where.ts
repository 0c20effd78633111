import { NUMBER, type Condition } from "@/lib/domain/logs/filters";
import type { ShownField } from "@/lib/domain/logs/shown-fields";
import { escapeLike } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { FIELD_COLUMNS } from "@/lib/server/request-logs/store/log-row";
import type { Key, Scope } from "@/lib/server/request-logs/store/log-store";

const { sql, raw, join } = Prisma;

const CASTS = { text: raw("text"), number: raw("float8"), boolean: raw("boolean"), time: raw("timestamptz") };
const COMPARISONS = { lt: raw("<"), lte: raw("<="), gt: raw(">"), gte: raw(">=") };

const payloadSql = (name: string): string => `nullif((record::json #> '{payload,${name}}')::text, 'null')`;

/** `user` and `organization` are common names in custom metadata, where filters on them have always looked. */
const SHOWN_SQL: Record<ShownField, string> = {
  failed: "status = 'failed'",
  timestamp: "ts",
  input: payloadSql("request_text"),
  output: payloadSql("response_text"),
  foundation_model: "coalesce(record::json #>> '{attributes,foundation_model}', model)",
  customer_email: "record::json #>> '{metadata,user_email}'",
  user: "coalesce(metadata ->> 'user', record::json #>> '{metadata,user_email}')",
  organization: "coalesce(metadata ->> 'organization', (SELECT name FROM tenants WHERE id = tenant_id))",
  organization_key__name: "SELECT name FROM apps WHERE id = app_id",
  routing_time: "(coalesce((record::json #>> '{latency_ms,quilr_processing}')::numeric(320, 300), 0) * 0.001)::float8",
  used_custom_credential: "(record::json #>> '{attributes,used_custom_credential}')::boolean IS TRUE",
  is_test: "environment = 'test'",
  is_example: "false",
};

export function valueSql({ subject, type }: Pick<Condition, "subject" | "type">): Prisma.Sql {
  if ("shown" in subject) return raw(`(${SHOWN_SQL[subject.shown]})`);
  if ("field" in subject)
    return FIELD_COLUMNS.includes(subject.field)
      ? raw(subject.field)
      : sql`(fields ->> ${subject.field})::${CASTS[type]}`;
  const text = sql`(metadata ->> ${subject.metadata})`;
  return type === "number" ? sql`(CASE WHEN ${text} ~ ${NUMBER.source} THEN ${text}::float8 END)` : text;
}

function conditionSql(condition: Condition): Prisma.Sql {
  const { type, operator, values } = condition;
  const value = valueSql(condition);
  const given = sql`${values.map(String)}::text[]::${CASTS[type]}[]`;
  const patterns = (before: string, after: string): Prisma.Sql =>
    sql`${values.map((text) => before + escapeLike(String(text)) + after)}::text[]`;
  switch (operator) {
    case "":
    case "in":
      return sql`${value} = ANY(${given})`;
    case "not":
      return sql`(${value} = ANY(${given})) IS NOT TRUE`;
    case "isnull":
      return values[0] ? sql`${value} IS NULL` : sql`${value} IS NOT NULL`;
    case "iexact":
      return sql`${value} COLLATE "default" ILIKE ANY(${patterns("", "")})`;
    case "icontains":
      return sql`${value} COLLATE "default" ILIKE ANY(${patterns("%", "%")})`;
    case "contains":
    case "startswith":
    case "endswith":
      return sql`${value} LIKE ANY(${patterns(operator === "startswith" ? "" : "%", operator === "endswith" ? "" : "%")})`;
    default:
      return sql`${value} ${type === "text" ? raw('COLLATE "C"') : Prisma.empty} ${COMPARISONS[operator]} ANY(${given})`;
  }
}

export function whereSql({ tenantId, appIds, from, to, filters = [] }: Scope, ...more: Prisma.Sql[]): Prisma.Sql {
  const parts = [sql`tenant_id = ${tenantId}::uuid`, ...more];
  if (appIds) parts.push(appIds.length === 1 ? sql`app_id = ${appIds[0]}::uuid` : sql`app_id = ANY(${appIds}::uuid[])`);
  if (from) parts.push(sql`ts >= ${from}`);
  if (to) parts.push(sql`ts <= ${to}`);
  for (const filter of filters.filter(({ length }) => length > 0)) {
    const alternatives = filter.map((all) => join(all.map(conditionSql), " AND ", "(", ")"));
    parts.push(join(alternatives, " OR ", "(", ")"));
  }
  return join(parts, " AND ");
}

/** The bound on ts alone is what lets Postgres skip partitions. */
export function beyond(key: Key, sign: ">" | "<" | "<="): Prisma.Sql {
  const time = new Date(key.time);
  return sql`ts ${raw(sign === ">" ? ">=" : "<=")} ${time} AND (ts, unique_id, entry) ${raw(sign)} (${time}, ${key.unique_id}, ${key.entry})`;
}
