import { addMinutes, subDays, subHours } from "date-fns";
import type { Receipt } from "@/lib/contracts/log-apis";
import { Refusal } from "@/lib/domain/errors";
import { DEFAULT_RETENTION_DAYS } from "@/lib/domain/logs/record";
import type { Context, Services } from "@/lib/server/context";
import { describeFault, log } from "@/lib/server/platform/log";
import { judgeVersions } from "./judge-versions";
import { policyHashes } from "./policies";
import { prepareBody, type BodyFormat, type BodyOutcome } from "./prepare/prepare-body";
import { MINUTES_AHEAD, prepareRows, type Adapter, type Intake, type Prepared } from "./prepare/prepare-rows";
import { appendLogs } from "./store/append";
import { readTimeline } from "./timelines";

/** Up to here a body takes a few milliseconds, and is not worth starting a thread for. */
const MAX_INLINE_BYTES = 2 ** 16;

export function oldestKept({ now, settings }: Services): Date {
  return subHours(now(), 24 * (settings?.logRetentionDays ?? DEFAULT_RETENTION_DAYS));
}

/** Every way in ends here. It resolves only after the commit, and rows that were sent before count as duplicates. */
async function takeIn(ctx: Context, prepare: (intake: Intake) => Promise<Prepared | undefined>): Promise<Receipt> {
  const { db, principal, clickhouse } = ctx;
  if (principal.type !== "api_key" || !principal.appId)
    throw new Refusal("forbidden", "Logs need a key that is bound to an app.");
  await clickhouse?.assertReachable();
  const app = await db.app.findUniqueOrThrow({ where: { id: principal.appId } });
  const oldest = oldestKept(ctx);
  const window = { oldest: oldest.toISOString(), newest: addMinutes(ctx.now(), MINUTES_AHEAD).toISOString() };
  let newest = app.liveVersion;
  async function prepareSince(earliest: Date): Promise<Prepared | undefined> {
    const timeline = await readTimeline(db, app, earliest, ctx.origin?.gateway);
    // The timeline is read after the app, so it may know a version that was saved in between.
    newest = Math.max(newest, timeline.live[0]?.version ?? 0);
    return prepare({ ...window, appId: app.id, timeline, isForClickHouse: clickhouse !== undefined });
  }
  // Nearly every upload is of the last minutes, and an app may have had thousands of versions before.
  const prepared = (await prepareSince(subDays(ctx.now(), 1))) ?? (await prepareSince(oldest));
  if (!prepared) throw new Error("A row is older than logs are kept");
  const { rows, rejected } = prepared;
  const versions = [...new Set(rows.flatMap((row) => row.config_version ?? []))];
  const hashes = await policyHashes(
    db,
    app,
    versions.filter((number) => number <= newest),
  );
  for (const row of rows) row.policy_hash = hashes.get(row.config_version) ?? "";
  const accepted = await appendLogs(ctx, ctx.tenantId, rows);
  // The logs are stored by now, and housekeeping takes up a verdict that fails here.
  await judgeVersions(ctx, app.id).catch((error: unknown) =>
    log.warn({ fault: describeFault(error) }, "A version's errors could not be judged"),
  );
  return { accepted, duplicates: rows.length - accepted, rejected };
}

/** For rows that have been parsed already. */
export function ingest(ctx: Context, rows: unknown[], adapt: Adapter): Promise<Receipt> {
  return takeIn(ctx, (intake) => prepareRows(rows, adapt, intake));
}

/** For a whole body, which is read on another thread unless it is small. */
export function ingestBody(ctx: Context, format: BodyFormat, bytes: Buffer): Promise<Receipt> {
  return takeIn(ctx, async (intake) => {
    const call = { format, bytes, intake };
    const { prepared, refusal } = await (ctx.workers && bytes.length > MAX_INLINE_BYTES
      ? ctx.workers.prepareLogs<BodyOutcome>(call)
      : prepareBody(call));
    if (refusal) throw new Refusal(refusal.code, refusal.message);
    return prepared;
  });
}
