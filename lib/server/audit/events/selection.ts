import { LRUCache } from "lru-cache";
import { FILTER_COLUMNS, type EventFilters } from "@/lib/contracts/event-filters";
import { auditLedger } from "@/lib/server/audit/append-event";
import { foldCase } from "@/lib/server/audit/event-columns";
import { readHead } from "@/lib/server/audit/ledger/tree-store";
import { findApp } from "@/lib/server/configs/app-record";
import { visibleScope, type Context } from "@/lib/server/context";
import { escapeLike, type Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";

/** The events numbered `first` to `last` that meet the conditions. Later appends do not change it. */
export type Selection = { tenantId: string; first: number; last: number; conditions: Prisma.Sql[] };
type Period = { start?: Date; end?: Date };

export function toWhereClause({ tenantId, first, last, conditions }: Selection): Prisma.Sql {
  return Prisma.join(
    [Prisma.sql`tenant_id = ${tenantId}::uuid AND sequence BETWEEN ${first} AND ${last}`, ...conditions],
    " AND ",
  );
}

export function visibilityConditions(ctx: Context): Prisma.Sql[] {
  const { appId } = visibleScope(ctx);
  return appId ? [Prisma.sql`app_id = ${appId}::uuid`] : [];
}

function matchesAny(column: (typeof FILTER_COLUMNS)[number], values: string[]): Prisma.Sql {
  if (column === "request_path")
    return Prisma.join(
      values.map((prefix) => Prisma.sql`request_path LIKE ${`${escapeLike(prefix)}%`}`),
      " OR ",
      "(",
      ")",
    );
  return Prisma.sql`${Prisma.raw(column)} IN (${Prisma.join(values)})`;
}

/** For each time, the number of the first event at or after it. Time never decreases, so a period is a range of numbers. */
export async function firstNumbersFrom(
  db: Transaction,
  tenantId: string,
  times: Date[],
  size: number,
): Promise<number[]> {
  const rows = await db.$queryRaw<{ sequence: bigint | null }[]>`
    SELECT (
      SELECT sequence FROM audit_events WHERE tenant_id = ${tenantId}::uuid AND event_time >= moment ORDER BY event_time, sequence LIMIT 1
    ) FROM unnest(${times.map((time) => time.toISOString())}::timestamptz[]) WITH ORDINALITY AS moments (moment, place) ORDER BY place`;
  return rows.map(({ sequence }) => Math.min(Number(sequence ?? Infinity), size + 1));
}

export function findPeriod({ period, start_date: start, end_date: end }: Partial<EventFilters>, now: Date): Period {
  return period ? { start: new Date(Math.max(0, now.getTime() - period)) } : { start, end };
}

export async function selectEvents(ctx: Context, filters: Partial<EventFilters>): Promise<Selection> {
  const { db, tenantId } = ctx;
  const conditions = visibilityConditions(ctx);
  for (const column of FILTER_COLUMNS) {
    const [one, several] = [filters[column], filters[`${column}s`]];
    if (several?.length || one) conditions.push(matchesAny(column, several?.length ? several : [one ?? ""]));
  }
  if (filters.tags?.length) conditions.push(Prisma.sql`tags && ${filters.tags}::text[]`);
  if (filters.search) conditions.push(Prisma.sql`search_text LIKE ${`%${escapeLike(foldCase(filters.search))}%`}`);
  if (filters.app) conditions.push(Prisma.sql`app_id = ${(await findApp(ctx, filters.app)).id}::uuid`);

  const { size } = (await readHead(db, auditLedger(tenantId))).tree;
  const { start, end } = findPeriod(filters, ctx.now());
  const bounds = [start ?? new Date(0), ...(end ? [new Date(end.getTime() + 1)] : [])];
  const [first = 1, beyond = size + 1] = (start ?? end) ? await firstNumbersFrom(db, tenantId, bounds, size) : [];
  return { tenantId, first, last: beyond - 1, conditions };
}

/** Events never change, so a count stays true, and the next one need only add what has been appended since. */
const counted = new LRUCache<string, { last: number; count: number }>({ max: 2000, ttl: 600_000 });

/** Exact. Without conditions it is a subtraction, because the numbers have no gaps. */
export async function countSelection(db: Transaction, selection: Selection): Promise<number> {
  const { tenantId, first, last, conditions } = selection;
  if (conditions.length === 0 || last < first) return Math.max(0, last - first + 1);
  const key = JSON.stringify([tenantId, first, conditions.map(({ sql, values }) => [sql, values])]);
  const cached = counted.get(key);
  const known = cached && cached.last <= last ? cached : { last: first - 1, count: 0 };
  const [row] =
    known.last === last
      ? []
      : await db.$queryRaw<
          { count: bigint }[]
        >`SELECT count(*) FROM audit_events WHERE ${toWhereClause({ ...selection, first: known.last + 1 })}`;
  const count = known.count + Number(row?.count ?? 0);
  counted.set(key, { last, count });
  return count;
}
