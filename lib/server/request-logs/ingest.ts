import { setImmediate as yieldToOthers } from "node:timers/promises";
import { addMinutes, subHours } from "date-fns";
import { z } from "zod";
import type { Receipt } from "@/lib/contracts/log-apis";
import { checkShape } from "@/lib/domain/document/shape-issues";
import { Refusal } from "@/lib/domain/errors";
import type { Digest } from "@/lib/domain/logs/call-id";
import { isFields, type Fields } from "@/lib/domain/logs/loose";
import { DEFAULT_RETENTION_DAYS, logRecord, RECORD_TYPE, type LogRecord } from "@/lib/domain/logs/record";
import { scrubRecord, storable } from "@/lib/domain/logs/scrub";
import { usageIn } from "@/lib/domain/logs/usage";
import type { Context, Services } from "@/lib/server/context";
import { sha256 } from "@/lib/server/platform/crypto/primitives";
import { describeFault, log } from "@/lib/server/platform/log";
import { judgeVersions } from "./judge-versions";
import { policyFinder } from "./policies";
import { MAX_ROWS, tooManyRows } from "./read-upload";
import { Unreadable } from "./split-rows";
import { appendLogs, type NewRow } from "./store/append";
import { derive } from "./store/log-row";

/** Turns a row of some format into the fields of a record, or into nothing if it is to be skipped. */
export type Adapter = (row: Fields, digest: Digest) => Fields | undefined;
type TimeWindow = { oldest: string; newest: string };

const MINUTES_AHEAD = 5;
const MAX_ID_LENGTH = 500;
const YIELD_EVERY_MS = 10;

const compiledRecord = z.compile(logRecord, { strict: true });

export const fromNative: Adapter = (row) => ((row.type ?? RECORD_TYPE) === RECORD_TYPE ? row : undefined);

export function oldestKept({ now, settings }: Services): Date {
  return subHours(now(), 24 * (settings?.logRetentionDays ?? DEFAULT_RETENTION_DAYS));
}

/** The record in a row, or why there is none. A reason names fields and never values. */
function readRow(row: unknown, adapt: Adapter, window: TimeWindow): LogRecord | string | undefined {
  if (row instanceof Unreadable) return row.reason;
  if (!isFields(row)) return "Expected a JSON object.";
  const fields = adapt(row, sha256);
  if (!fields) return undefined;
  const record = compiledRecord.safeParse(fields).data;
  if (!record) {
    const [issue] = checkShape(logRecord, fields).issues ?? [];
    return `${issue?.steps.join(".")}: ${issue?.message}`;
  }
  const { timestamp } = record.request;
  if (timestamp < window.oldest) return "request.timestamp: It is older than logs are kept.";
  return timestamp > window.newest ? `request.timestamp: It is more than ${MINUTES_AHEAD} minutes ahead.` : record;
}

/** The id is what tells a request from its duplicate, so it is kept whatever it looks like. An index cannot hold a long one. */
export function storedId(id: string): string {
  return id.length > MAX_ID_LENGTH ? `sha256:${sha256(id)}` : storable(id);
}

function scrubbed(record: LogRecord): LogRecord {
  const clean = scrubRecord(record);
  clean.request.id = storedId(record.request.id);
  return clean;
}

/** Every way in ends here. It resolves only after the commit, and rows that were sent before count as duplicates. */
export async function ingest(ctx: Context, rows: unknown[], adapt: Adapter): Promise<Receipt> {
  const { db, principal } = ctx;
  if (principal.type !== "api_key" || !principal.appId)
    throw new Refusal("forbidden", "Logs need a key that is bound to an app.");
  if (rows.length > MAX_ROWS) throw tooManyRows();
  const window = { oldest: oldestKept(ctx).toISOString(), newest: addMinutes(ctx.now(), MINUTES_AHEAD).toISOString() };
  const app = await db.app.findUniqueOrThrow({ where: { id: principal.appId } });
  const findPolicy = policyFinder(db, app, ctx.origin?.gateway);
  const prepared: NewRow[] = [];
  const rejected: Receipt["rejected"] = [];
  let yieldAt = performance.now() + YIELD_EVERY_MS;
  // Each row goes all the way before the next, so that its copies die young.
  for (const [index, row] of rows.entries()) {
    const read = readRow(row, adapt, window);
    if (typeof read === "string") rejected.push({ index, reason: read });
    else if (read) {
      const { version, hash } = await findPolicy(Date.parse(read.request.timestamp), read.config_version);
      read.config_version = version;
      const record = scrubbed(read);
      prepared.push(Object.assign(derive(record), { policy_hash: hash, usage: usageIn(record) }));
    }
    if (performance.now() < yieldAt) continue;
    await yieldToOthers();
    yieldAt = performance.now() + YIELD_EVERY_MS;
  }
  const accepted = await appendLogs(db, ctx.tenantId, app.id, prepared);
  // The logs are stored by now, and housekeeping takes up a verdict that fails here.
  await judgeVersions(ctx, app.id).catch((error: unknown) =>
    log.warn({ fault: describeFault(error) }, "A version's errors could not be judged"),
  );
  return { accepted, duplicates: prepared.length - accepted, rejected };
}
