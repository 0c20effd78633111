import { millisecondsInDay } from "date-fns/constants";
import type { Query } from "@/lib/contracts/endpoints";
import { canSee } from "@/lib/domain/access/permissions";
import { isRefusal, Refusal } from "@/lib/domain/errors";
import { assertActive, whyNotActive } from "@/lib/domain/lifecycle";
import { readHead } from "@/lib/server/audit/ledger/tree-store";
import { appRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import { toStream } from "@/lib/server/http/download";
import { errorLine } from "@/lib/server/http/error-response";
import { cursorStart, keyBefore, readCursor, writeCursor, type Position } from "./export-cursor";
import { recordLogExport } from "./record-export";
import { requestsLedger } from "./store/append";
import { readLines } from "./store/lines";
import type { Key, RowRange, Scope } from "./store/log-store";
import { visibleLogs } from "./visible-logs";

type ExportQuery = Query<"exportLogs">;
type Step = { bytes: Buffer; count: number; hasMore: boolean; position: Position };
type Source = { scope: Scope; names: Map<string, string>; size: number };

const [LAG_MS, WINDOW_MS] = [15 * 60_000, 15 * millisecondsInDay];

const iso = (time: number): string => new Date(time).toISOString();
const line = (type: string, fields: object): string => `${JSON.stringify({ type, schema_version: "v1", ...fields })}\n`;

/** Where this answer starts and ends. `size` is how many rows the ledger has now. */
function plan(
  { start_time: start, end_time: end, cursor }: ExportQuery,
  scope: string,
  now: number,
  size: number,
): Position & Required<Pick<Position, "window">> {
  const given = cursor === undefined ? undefined : readCursor(cursor);
  if (given && given.scope !== scope)
    throw new Refusal("invalid_request", "cursor: It belongs to a key with another scope.");
  const window = given?.window ?? { end: Math.min(end?.getTime() ?? now, now - LAG_MS), isAsked: end !== undefined };
  const first = start?.getTime() ?? window.end - millisecondsInDay;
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

/** First the rows that arrived behind the cursor, and then those ahead of it. Each piece comes with the position after it. */
async function* stepsFrom(
  ctx: Context,
  { scope, names, size }: Source,
  from: Position,
  maxRows: number,
): AsyncGenerator<Step, void> {
  const { reached, late } = from;
  let left = maxRows;
  async function* read(within: Scope, range: RowRange, after: (key: Key) => Position): AsyncGenerator<Step, void> {
    const labels = { names, cursorStart: cursorStart(after(reached)) };
    for await (const { last, ...lines } of readLines(ctx, within, range, labels, left)) {
      left -= lines.count;
      yield { ...lines, position: after(last) };
    }
  }
  let seen = from.seen;
  for (const { upTo, after } of [...(late ? [late] : []), { upTo: size, after: undefined }]) {
    const range = { after, upTo: reached, entriesAfter: seen, entriesUpTo: upTo };
    yield* read({ ...scope, to: undefined }, range, (key) => ({ ...from, seen, late: { upTo, after: key } }));
    seen = upTo;
  }
  yield* read(scope, { after: reached, entriesUpTo: size }, (key) => ({
    ...from,
    seen: size,
    reached: key,
    late: undefined,
  }));
}

/** The lines, with another cursor on the last of them. */
function endingAt({ bytes, position }: Step, end: Position): Buffer {
  const lineStart = bytes.lastIndexOf("\n", -2) + 1;
  const lastLine = bytes.subarray(lineStart).toString().replace(writeCursor(position), writeCursor(end));
  return Buffer.concat([bytes.subarray(0, lineStart), Buffer.from(lastLine)]);
}

export async function exportLogs(ctx: Context, query: ExportQuery): Promise<Response> {
  const { db, tenantId, principal } = ctx;
  const now = ctx.now().getTime();
  const { limit } = query;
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
  const source = { scope, names, size };
  const steps = stepsFrom(ctx, source, from, limit);
  // The read begins while the event commits, and nothing leaves before both are through.
  const first = steps.next();
  const period = { from: new Date(from.reached.time), to: new Date(end) };
  await Promise.all([
    recordLogExport(ctx, "ndjson", { ...scope, ...period, appIds: boundTo ? [boundTo] : undefined }),
    first.catch((error: unknown) => {
      if (isRefusal(error, "unavailable")) throw error;
    }),
  ]);

  const bounds = { effective_end_time: iso(end), max_exportable_time: iso(now - LAG_MS) };
  const finished: Position = {
    ...from,
    seen: size,
    reached: end > from.reached.time || !query.cursor ? keyBefore(end) : from.reached,
    window: undefined,
    late: undefined,
  };

  async function* lines(): AsyncGenerator<string | Buffer, void> {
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
    // The newest piece is held back until it is known whether another follows.
    let held: Step | undefined;
    let rows = 0;
    let hasMore = false;
    try {
      for (let { value: step } = await first; step; { value: step } = await steps.next()) {
        if (held) yield held.bytes;
        held = step;
        rows += step.count;
      }
      if (held && rows === limit)
        hasMore = held.hasMore || !(await stepsFrom(ctx, source, held.position, 1).next()).done;
    } catch (error) {
      yield errorLine(error, ctx.origin?.id);
      return;
    }
    // Someone who polls on with the last row's cursor must not be stuck at an end that they never asked for.
    if (held) yield hasMore || isAsked ? held.bytes : endingAt(held, finished);
    const next = held ? writeCursor(hasMore ? held.position : finished) : (query.cursor ?? writeCursor(finished));
    yield line("checkpoint", { next_cursor: next, rows, has_more: hasMore, ...bounds });
  }
  return new Response(toStream(lines()), { headers: { "content-type": "application/x-ndjson" } });
}
