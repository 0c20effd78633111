import { randomUUID } from "node:crypto";
import type { QueryOf } from "@/lib/contracts/endpoint";
import type { exportLogs as contract } from "@/lib/contracts/log-apis";
import { canSee } from "@/lib/domain/access/permissions";
import { Refusal } from "@/lib/domain/errors";
import { assertActive, whyNotActive } from "@/lib/domain/lifecycle";
import { appRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import { streamOf } from "@/lib/server/http/download";
import { errorLine } from "@/lib/server/http/error-response";
import { readHead } from "@/lib/server/ledger/tree-store";
import { keyBefore, readCursor, writeCursor, type Position } from "./export-cursor";
import { recordLogExport } from "./record-export";
import { requestsLedger } from "./store/append";
import { readInOrder, type StoredLog } from "./store/reads";
import type { Scope } from "./store/scope";
import { eventLine, visibleLogs } from "./visible-logs";

type Query = QueryOf<typeof contract>;
type Step = { row: StoredLog; position: Position };

const DAY_MS = 86_400_000;
const [LAG_MS, WINDOW_MS] = [15 * 60_000, 15 * DAY_MS];

const iso = (time: number): string => new Date(time).toISOString();
const line = (type: string, fields: object): string => `${JSON.stringify({ type, schema_version: "v1", ...fields })}\n`;

/** Where this answer starts and ends. `size` is how many rows the ledger has now. */
function plan(
  { start_time: start, end_time: end, cursor }: Query,
  scope: string,
  now: number,
  size: number,
): Position & Required<Pick<Position, "window">> {
  const given = cursor === undefined ? undefined : readCursor(cursor);
  if (given && given.scope !== scope)
    throw new Refusal("invalid_request", "cursor: It belongs to a key with another scope.");
  const window = given?.window ?? { end: Math.min(end?.getTime() ?? now, now - LAG_MS), isAsked: end !== undefined };
  const first = start?.getTime() ?? window.end - DAY_MS;
  const position = given ?? { scope, start: first, reached: keyBefore(first), seen: size };
  if (Math.min(position.reached.time, window.end) < now - WINDOW_MS) {
    const what = given && position.reached.time < now - WINDOW_MS ? "The cursor" : "The start or end";
    throw new Refusal(
      "invalid_request",
      `${what} is more than 15 days old. Start again without a cursor, with a start_time after ${iso(now - WINDOW_MS)}.`,
    );
  }
  if (!given && start && end && start > end) throw new Refusal("invalid_request", "start_time is after end_time.");
  return { ...position, window };
}

/** First the rows that arrived behind the cursor, and then those ahead of it. Each comes with the position after it. */
async function* stepsFrom(
  { db }: Context,
  scope: Scope,
  from: Position,
  size: number,
  most: number,
): AsyncGenerator<Step[], void> {
  const { reached, late } = from;
  const behind = { ...scope, to: undefined };
  let seen = from.seen;
  for (const { upTo, after } of [...(late ? [late] : []), { upTo: size, after: undefined }]) {
    for await (const rows of readInOrder(
      db,
      behind,
      { after, upTo: reached, entriesAfter: seen, entriesUpTo: upTo },
      most,
    ))
      yield rows.map((row) => ({ row, position: { ...from, seen, late: { upTo, after: row } } }));
    seen = upTo;
  }
  for await (const rows of readInOrder(db, scope, { after: reached, entriesUpTo: size }, most))
    yield rows.map((row) => ({ row, position: { ...from, seen: size, reached: row, late: undefined } }));
}

export async function exportLogs(ctx: Context, query: Query): Promise<Response> {
  const { db, tenantId, principal } = ctx;
  const [now, { limit }] = [ctx.now().getTime(), query];
  const [boundTo] = visibleLogs(ctx).appIds ?? [];
  const visible = (await db.app.findMany({ where: { tenantId } }))
    .map(appRecord)
    .filter((app) => canSee(principal, app));
  // An empty answer would move the cursor past rows that were only being held back.
  if (boundTo) visible.forEach((app) => assertActive(app, ctx.now()));
  const names = new Map(visible.filter((app) => !whyNotActive(app, ctx.now())).map(({ id, name }) => [id, name]));
  const { size } = (await readHead(db, requestsLedger(tenantId))).tree;
  const from = plan(query, (boundTo ?? tenantId).slice(0, 8), now, size);
  const { end, isAsked } = from.window;
  const scope = {
    tenantId,
    appIds: [...names.keys()],
    from: new Date(Math.max(from.start, now - WINDOW_MS)),
    to: new Date(end - 1),
  };
  await recordLogExport(ctx, "ndjson", {
    ...scope,
    appIds: boundTo ? [boundTo] : undefined,
    from: new Date(from.reached.time),
    to: new Date(end),
  });

  const bounds = { effective_end_time: iso(end), max_exportable_time: iso(now - LAG_MS) };
  const finished: Position = {
    ...from,
    seen: size,
    reached: end > from.reached.time || !query.cursor ? keyBefore(end) : from.reached,
    window: undefined,
    late: undefined,
  };
  const lineOf = ({ row, position }: Step): string => eventLine(row, names.get(row.app_id), writeCursor(position));

  async function* lines(): AsyncGenerator<string, void> {
    const about = {
      scope: boundTo ? "app" : "all_apps",
      app_name: boundTo ? names.get(boundTo) : null,
      app_count: names.size,
    };
    const isClamped = query.end_time !== undefined && query.end_time.getTime() > now - LAG_MS && end === now - LAG_MS;
    yield line("export_started", {
      ...about,
      effective_start_time: iso(from.reached.time),
      ...bounds,
      end_time_clamped: isClamped,
      limit,
    });
    // The newest row is held back until it is known whether another follows.
    let [held, rows, hasMore]: [Step | undefined, number, boolean] = [undefined, 0, false];
    try {
      for await (const steps of stepsFrom(ctx, scope, from, size, limit + 1)) {
        const taken = steps.slice(0, limit - rows);
        const ready: Step[] = [...(held ? [held] : []), ...taken];
        [held, rows, hasMore] = [ready.pop(), rows + taken.length, taken.length < steps.length];
        if (ready.length > 0) yield ready.map(lineOf).join("");
        if (hasMore) break;
      }
    } catch (error) {
      yield errorLine(error, randomUUID());
      return;
    }
    // Someone who polls on with the last row's cursor must not be stuck at an end that they never asked for.
    const last = held && lineOf(hasMore || isAsked ? held : { ...held, position: finished });
    const next = held ? writeCursor(hasMore ? held.position : finished) : (query.cursor ?? writeCursor(finished));
    yield (last ?? "") + line("checkpoint", { next_cursor: next, rows, has_more: hasMore, ...bounds });
  }
  return new Response(streamOf(lines()), { headers: { "content-type": "application/x-ndjson" } });
}
