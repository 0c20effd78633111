import { subHours } from "date-fns";
import type { Answer, Body, Query } from "@/lib/contracts/endpoints";
import { logListQuery } from "@/lib/contracts/log-apis";
import { Refusal } from "@/lib/domain/errors";
import { readJson } from "@/lib/domain/logs/exact-json";
import { FIELD_NAMES, isFieldName, LOG_FIELDS, type FieldName, type FieldType } from "@/lib/domain/logs/fields";
import {
  conditionsInUrl,
  parseFilter,
  operatorsFor,
  parseSubject,
  type WrittenCondition,
} from "@/lib/domain/logs/filters";
import { listItem } from "@/lib/domain/logs/list-item";
import type { LogRecord } from "@/lib/domain/logs/record";
import { SHOWN_FIELDS } from "@/lib/domain/logs/shown-fields";
import type { Context } from "@/lib/server/context";
import { logsOf } from "./store/choose-store";
import type { Scope, Sort } from "./store/log-store";
import { appNames, equalTo, visibleLogs } from "./visible-logs";

type ListQuery = Query<"searchLogs">;
type LogList = Answer<"searchLogs">;
export type ListCall = { ctx: Context; query: ListQuery; body?: Body<"searchLogs">; request: Request };

const ENUMERATED: FieldName[] = ["model", "provider_id", "status", "environment", "log_type", "customer_identifier"];
const ALWAYS_INCLUDED = ["id", "unique_id", "timestamp"];

function parseSort(sortBy: string): Sort {
  const name = sortBy.replace("-", "").replace("all_tokens", "total_request_tokens");
  return { field: isFieldName(name) ? name : undefined, isDescending: sortBy.startsWith("-") };
}

/** Asking for an environment in a filter would find nothing if the default of production still applied. */
function parseEnvironment(
  { is_test: isTest, all_envs: isAll }: ListQuery,
  conditions: WrittenCondition[],
): string | undefined {
  if (isTest !== undefined) return isTest ? "test" : "prod";
  return (isAll ?? conditions.some(({ field }) => field === "environment" || field === "is_test")) ? undefined : "prod";
}

async function filterOptions(ctx: Context, scope: Scope): Promise<LogList["filters_data"]> {
  const found = await logsOf(ctx).valuesInUse(scope, ENUMERATED);
  const listValues = (name: FieldName): string[] | undefined =>
    ENUMERATED.includes(name) ? (found.get(name) ?? []) : undefined;
  const fields: { name: string; type: FieldType; values?: string[] }[] = [
    ...FIELD_NAMES.map((name) => ({ name, type: LOG_FIELDS[name].type, values: listValues(name) })),
    ...Object.entries(SHOWN_FIELDS).map(([name, type]) => ({ name, type })),
    ...(found.get("metadata") ?? []).map((name) => ({ name: `metadata__${name}`, type: "text" as const })),
  ];
  return Object.fromEntries(
    fields.map(({ name, type, values }) => [name, { type, operators: operatorsFor(type), values }]),
  );
}

export async function listLogs({ ctx, query, body, request }: ListCall): Promise<LogList> {
  const { pathname, searchParams } = new URL(request.url);
  const { page, page_size: size, end_time: to = ctx.now(), start_time: from = subHours(ctx.now(), 1) } = query;
  if (query.start_time && query.end_time && from > to)
    throw new Refusal("invalid_request", "start_time is after end_time.");
  const inUrl = conditionsInUrl([...searchParams].filter(([name]) => !Object.hasOwn(logListQuery.shape, name)));
  const subjects = inUrl.map(({ field }) => JSON.stringify(parseSubject(field)));
  const inBody = Object.entries(body?.filters ?? {})
    .filter(([field]) => !subjects.includes(JSON.stringify(parseSubject(field))))
    .flatMap(([field, conditions]) => [conditions].flat().map((condition) => ({ ...condition, field })));
  const period = {
    ...visibleLogs(ctx),
    from,
    to,
    filters: [equalTo({ environment: parseEnvironment(query, [...inUrl, ...inBody]) })],
  };
  const scope = { ...period, filters: [...period.filters, parseFilter(inUrl), parseFilter(inBody)] };

  const [count, rows, names, tenant] = await Promise.all([
    logsOf(ctx).count(scope),
    logsOf(ctx).page(scope, parseSort(query.sort_by), (page - 1) * size, size),
    appNames(ctx),
    ctx.db.tenant.findUniqueOrThrow({ where: { id: ctx.tenantId } }),
  ]);
  const included = query.include_fields?.split(",").map((name) => name.trim());
  /** The times are written in, so that the next page is of the same hour as this one. */
  function linkTo(number: number): string {
    searchParams.set("page", String(number));
    searchParams.set("start_time", from.toISOString());
    searchParams.set("end_time", to.toISOString());
    return `${ctx.origin?.baseUrl}${pathname}?${searchParams.toString()}`;
  }
  return {
    count,
    next: page * size < count ? linkTo(page + 1) : null,
    previous: page > 1 ? linkTo(page - 1) : null,
    results: rows.map((row) => {
      const item = listItem(readJson(row.record) as LogRecord, { app: names.get(row.app_id), tenant: tenant.name });
      return included
        ? Object.fromEntries(
            [...ALWAYS_INCLUDED, ...included].map((name) => [name, Object.hasOwn(item, name) ? item[name] : null]),
          )
        : item;
    }),
    filters_data: query.fetch_filters ? await filterOptions(ctx, period) : undefined,
  };
}
