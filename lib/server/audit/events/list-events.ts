import { z } from "zod";
import { literalText } from "@/lib/contracts/common";
import type { Answer } from "@/lib/contracts/endpoints";
import type { EventQuery } from "@/lib/contracts/events";
import { Refusal } from "@/lib/domain/errors";
import type { Context } from "@/lib/server/context";
import { packCursor, unpackCursor } from "@/lib/server/platform/db/paging";
import { parseEvent, readRows } from "./event-rows";
import { estimateMatches } from "./sample-events";
import { countSelection, selectEvents } from "./selection";

const cursorShape = z.strictObject({
  order: z.string(),
  page: z.int().min(1),
  sequence: z.int().min(1),
  value: literalText(500),
});

export async function listEvents(
  ctx: Context,
  query: EventQuery & { estimate?: "true" },
): Promise<Answer<"listAuditLogs"> & { is_estimate: boolean }> {
  const { limit } = query;
  const order = `${query.sort_by} ${query.sort_order}`;
  const after = query.cursor === undefined ? undefined : unpackCursor(cursorShape, query.cursor);
  if (after && after.order !== order)
    throw new Refusal("invalid_request", "cursor: It belongs to another order. Send the same sort_by and sort_order.");
  const page = after?.page ?? query.page;
  const selection = await selectEvents(ctx, query);
  const [estimate] = (query.estimate && query.search ? await estimateMatches(ctx.db, selection) : undefined) ?? [];
  const total = estimate ?? (await countSelection(ctx.db, selection));
  const offset = after ? 0 : (page - 1) * limit;
  const rows =
    offset < total ? await readRows(ctx.db, selection, query, { after, offset, limit: limit + 1, total }) : [];
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return {
    audit_logs: rows.slice(0, limit).map(parseEvent),
    total,
    is_estimate: estimate !== undefined,
    page,
    limit,
    total_pages: Math.ceil(total / limit),
    has_more: last !== undefined,
    next_cursor: last && packCursor({ order, page: page + 1, sequence: last.sequence, value: last.value }),
  };
}
