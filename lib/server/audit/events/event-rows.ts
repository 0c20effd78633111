import { TIME_ORDERS, type EventFilters } from "@/lib/contracts/event-filters";
import type { AuditEvent } from "@/lib/contracts/events";
import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { toWhereClause, type Selection } from "./selection";

export type Order = Pick<EventFilters, "sort_by" | "sort_order">;
export type Place = { sequence: number; value: string };
export type EventRow = Place & { canonical: string; signature: string };

export const OLDEST_FIRST: Order = { sort_by: "sequence", sort_order: "asc" };

/** With so few matches it is quicker to find them all and sort, than to walk the events in order and hope to meet them. */
const FEW = 5000;
const NULLABLE = ["request_method", "request_path", "request_ip"];

export function parseEvent({ canonical, signature }: Pick<EventRow, "canonical" | "signature">): AuditEvent {
  return { ...(JSON.parse(canonical) as AuditEvent), signature };
}

type Window = { after?: Place; offset?: number; limit: number; total: number };

function rowsQuery(
  selection: Selection,
  { sort_by: column, sort_order: direction }: Order,
  { after, offset = 0, limit, total }: Window,
): Prisma.Sql {
  const isByTime = TIME_ORDERS.some((name) => name === column);
  const value = Prisma.raw(isByTime ? "''::text" : NULLABLE.includes(column) ? `coalesce(${column}, '')` : column);
  const [beyond, way] = [Prisma.raw(direction === "desc" ? "<" : ">"), Prisma.raw(direction)];
  const conditions = [...selection.conditions];
  if (after)
    conditions.push(
      isByTime
        ? Prisma.sql`sequence ${beyond} ${after.sequence}`
        : Prisma.sql`(${value}, sequence) ${beyond} (${after.value}, ${after.sequence})`,
    );

  // Without conditions, a page's numbers follow from its offset.
  const isDense = isByTime && selection.conditions.length === 0;
  const shift = direction === "desc" ? { last: selection.last - offset } : { first: selection.first + offset };
  const order = isByTime ? Prisma.sql`sequence ${way}` : Prisma.sql`value ${way}, sequence ${way}`;
  if (isDense)
    return Prisma.sql`
      SELECT sequence::float8, ${value} AS value, canonical, signature FROM audit_events e
      WHERE ${toWhereClause({ ...selection, ...shift, conditions })} ORDER BY e.${order} LIMIT ${limit}`;
  const isSparse = selection.conditions.length > 0 && total <= FEW;
  return Prisma.sql`
    WITH matches AS ${Prisma.raw(isSparse ? "MATERIALIZED" : "NOT MATERIALIZED")} (
      SELECT sequence, ${value} AS value FROM audit_events WHERE ${toWhereClause({ ...selection, conditions })}
    )
    SELECT sequence::float8, value, canonical, signature
    FROM (SELECT * FROM matches ORDER BY ${order} OFFSET ${offset} LIMIT ${limit}) AS page, LATERAL (
      SELECT canonical, signature FROM audit_events WHERE tenant_id = ${selection.tenantId}::uuid AND sequence = page.sequence LIMIT 1
    ) AS event ORDER BY ${order}`;
}

export function readRows(db: Transaction, selection: Selection, order: Order, window: Window): Promise<EventRow[]> {
  return db.$queryRaw(rowsQuery(selection, order, window));
}

/** Each batch is a query of its own, so a slow reader holds no connection. */
export async function* readBatches(
  db: Transaction,
  selection: Selection,
  order: Order,
  total: number,
  limit: number,
): AsyncGenerator<EventRow[], void> {
  for (let after: Place | undefined; ;) {
    const rows = await readRows(db, selection, order, { after, limit, total });
    if (rows.length > 0) yield rows;
    if (rows.length < limit) return;
    after = rows.at(-1);
  }
}
