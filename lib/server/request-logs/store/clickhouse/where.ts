import { NUMBER, type Condition, type Subject } from "@/lib/domain/logs/filters";
import type { ShownField } from "@/lib/domain/logs/shown-fields";
import { List } from "@/lib/server/platform/clickhouse/bind";
import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import type { Key, Scope } from "@/lib/server/request-logs/store/log-store";
import { exactDoubles } from "./columns";
import type { Writer } from "./writers";

const { sql, raw, join } = Prisma;

/** Today's names, which are in Postgres. */
type Names = { tenant: string; apps: { id: string; name: string }[] };

const COMPARISONS = { lt: raw("<"), lte: raw("<="), gt: raw(">"), gte: raw(">=") };

/** A stored text never holds a NUL, so with one at each end, its start and its end can be searched for like the rest. */
const END = "\0";
const SEARCHES = {
  contains: ["", ""],
  icontains: ["", ""],
  startswith: [END, ""],
  endswith: ["", END],
  iexact: [END, END],
} as const;

/** ClickHouse looks for at most this many texts at once. */
const MAX_SEARCHED = 255;

/** ClickHouse does not find the empty name among keys of low cardinality. */
const mapFor = (name: string): Prisma.Sql => raw(name === "" ? "CAST(metadata, 'Map(String, String)')" : "metadata");
const metadataSql = (name: string): Prisma.Sql =>
  sql`if(mapContains(${mapFor(name)}, ${name}), ${mapFor(name)}[${name}], NULL)`;
const payloadSql = (name: string): Prisma.Sql =>
  raw(`if(${name}_length = 0, NULL, substring(record, ${name}_start + 1, ${name}_length))`);

/** As Postgres lowers: letter by letter. Only these two have a full mapping that differs. */
const lowered = (text: Prisma.Sql): Prisma.Sql => sql`lowerUTF8(replaceAll(replaceAll(${text}, 'İ', 'i'), 'Σ', 'σ'))`;

const SHOWN_SQL: Record<ShownField, (names: Names) => Prisma.Sql> = {
  failed: () => raw("(status = 'failed')"),
  timestamp: () => raw("time"),
  input: () => payloadSql("input"),
  output: () => payloadSql("output"),
  foundation_model: () => raw("foundation_model"),
  customer_email: () => raw("customer_email"),
  user: () => sql`coalesce(${metadataSql("user")}, customer_email)`,
  organization: ({ tenant }) => sql`coalesce(${metadataSql("organization")}, ${tenant})`,
  organization_key__name({ apps }) {
    const list = (part: "id" | "name"): List => new List("String", ["", ...apps.map((app) => app[part])]);
    return sql`transform(app_id, ${list("id")}, ${list("name")}, '')`;
  },
  routing_time: () => raw("routing_time"),
  used_custom_credential: () => raw("used_custom_credential"),
  is_test: () => raw("(environment = 'test')"),
  is_example: () => raw("false"),
};

function valueSql({ subject, type, operator, values }: Condition, names: Names): Prisma.Sql {
  if ("shown" in subject) return SHOWN_SQL[subject.shown](names);
  if ("field" in subject) return raw(subject.field);
  // A name that is absent reads as an empty text, which does no harm here and saves looking for it twice.
  if (["", "in"].includes(operator) && !values.includes(""))
    return sql`${mapFor(subject.metadata)}[${subject.metadata}]`;
  const text = metadataSql(subject.metadata);
  return type === "number" ? sql`if(match(${text}, ${NUMBER.source}), toFloat64OrNull(${text}), NULL)` : text;
}

function listSql({ type, values }: Condition): Prisma.Sql {
  if (type === "number") return sql`JSONExtract(${exactDoubles(values.map(Number))}, 'Array(Float64)')`;
  if (type === "time") return sql`${new List("Int64", values.map(String).map(Date.parse))}`;
  return sql`${new List(type === "text" ? "String" : "Bool", values)}`;
}

function searchSql(value: Prisma.Sql, operator: keyof typeof SEARCHES, texts: string[]): Prisma.Sql {
  const [before, after] = SEARCHES[operator];
  const fold = operator.startsWith("i") ? lowered : (text: Prisma.Sql): Prisma.Sql => text;
  const whole = fold(sql`concat(char(0), ${value}, char(0))`);
  const searches: Prisma.Sql[] = [];
  for (let start = 0; start < texts.length; start += MAX_SEARCHED) {
    const parts = texts.slice(start, start + MAX_SEARCHED).map((text) => before + text + after);
    searches.push(sql`multiSearchAny(${whole}, arrayMap(part -> ${fold(raw("part"))}, ${new List("String", parts)}))`);
  }
  return join(searches, " OR ");
}

function conditionSql(condition: Condition, names: Names): Prisma.Sql {
  const { operator, values } = condition;
  const value = valueSql(condition, names);
  switch (operator) {
    case "":
    case "in":
      return sql`${value} IN (${listSql(condition)})`;
    case "not":
      return sql`NOT ifNull(${value} IN (${listSql(condition)}), 0)`;
    case "isnull":
      return values[0] ? sql`isNull(${value})` : sql`isNotNull(${value})`;
    case "lt":
    case "lte":
    case "gt":
    case "gte":
      return sql`${value} ${COMPARISONS[operator]} arrayElement(${listSql(condition)}, 1)`;
    default:
      return searchSql(value, operator, values.map(String));
  }
}

async function namesFor(db: Transaction, { tenantId, filters = [] }: Scope): Promise<Names> {
  const isName = (subject: Subject): boolean => "shown" in subject && subject.shown.startsWith("organization");
  if (!filters.flat(2).some(({ subject }) => isName(subject))) return { tenant: "", apps: [] };
  const { name } = await db.tenant.findUniqueOrThrow({ where: { id: tenantId } });
  return { tenant: name, apps: await db.app.findMany({ where: { tenantId }, select: { id: true, name: true } }) };
}

/** The rows that Postgres has committed. */
function committedSql(writers: Writer[]): Prisma.Sql {
  const list = (part: keyof Writer): List => new List("Int64", [-1, ...writers.map((writer) => writer[part])]);
  return sql`entry <= transform(writer, ${list("id")}, ${list("last_entry")}, toInt64(0))`;
}

export async function whereSql(db: Transaction, writers: Writer[], scope: Scope): Promise<Prisma.Sql> {
  const { tenantId, appIds, from, to, filters = [] } = scope;
  const names = await namesFor(db, scope);
  const parts = [sql`tenant_id = ${tenantId}`, committedSql(writers)];
  if (appIds) parts.push(sql`app_id IN (${new List("String", appIds)})`);
  if (from) parts.push(sql`time >= ${from.getTime()}`);
  if (to) parts.push(sql`time <= ${to.getTime()}`);
  for (const filter of filters.filter(({ length }) => length > 0)) {
    const alternatives = filter.map((all) =>
      join(
        all.map((condition) => sql`(${conditionSql(condition, names)})`),
        " AND ",
        "(",
        ")",
      ),
    );
    parts.push(join(alternatives, " OR ", "(", ")"));
  }
  return join(parts, " AND ");
}

/** The bound on the time alone is what lets ClickHouse use its index. */
export function beyond({ time, unique_id: id, entry }: Key, sign: ">" | "<" | "<="): Prisma.Sql {
  return sql`time ${raw(sign === ">" ? ">=" : "<=")} ${time} AND (time, unique_id, entry) ${raw(sign)} (${time}, ${id}, ${entry})`;
}
