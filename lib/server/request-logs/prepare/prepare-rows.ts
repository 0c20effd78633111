import { hash } from "node:crypto";
import { setImmediate as yieldToOthers } from "node:timers/promises";
import { z } from "zod";
import type { Receipt } from "@/lib/contracts/log-apis";
import { checkShape } from "@/lib/domain/document/shape-issues";
import type { Digest } from "@/lib/domain/logs/call-id";
import { isFields, type Fields } from "@/lib/domain/logs/loose";
import { logRecord, RECORD_TYPE, type LogRecord } from "@/lib/domain/logs/record";
import { scrubRecord, storable } from "@/lib/domain/logs/scrub";
import { versionAt, type Timeline } from "@/lib/domain/logs/timeline";
import { usageIn } from "@/lib/domain/logs/usage";
import { encodeForClickHouse } from "@/lib/server/request-logs/store/clickhouse/columns";
import { derive } from "@/lib/server/request-logs/store/log-row";
import type { NewRow } from "@/lib/server/request-logs/store/log-store";
import { encodeForPostgres } from "@/lib/server/request-logs/store/postgres/encode";
import { shownColumns } from "@/lib/server/request-logs/store/shown-columns";
import { MAX_ROWS, tooManyRows } from "./parse-upload";
import { Unreadable } from "./split-rows";

/** Turns a row of some format into the fields of a record, or into nothing if it is to be skipped. */
export type Adapter = (row: Fields, digest: Digest) => Fields | undefined;

/** All that preparing needs to know of the app and the moment, as plain data, so that any thread can do it. */
export type Intake = { appId: string; oldest: string; newest: string; timeline: Timeline; isForClickHouse: boolean };

/** The rows have no policy hash yet. */
export type Prepared = { rows: NewRow[]; rejected: Receipt["rejected"] };

export const MINUTES_AHEAD = 5;
const MAX_ID_LENGTH = 500;
const YIELD_EVERY_MS = 10;

const compiledRecord = z.compile(logRecord, { strict: true });

export const digest: Digest = (text) => hash("sha256", text);

export const fromNative: Adapter = (row) => ((row.type ?? RECORD_TYPE) === RECORD_TYPE ? row : undefined);

/** The record in a row, or why there is none. A reason names fields and never values. */
function readRow(row: unknown, adapt: Adapter, window: Intake): LogRecord | string | undefined {
  if (row instanceof Unreadable) return row.reason;
  if (!isFields(row)) return "Expected a JSON object.";
  const fields = adapt(row, digest);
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
  return id.length > MAX_ID_LENGTH ? `sha256:${digest(id)}` : storable(id);
}

function scrubbed(record: LogRecord): LogRecord {
  const clean = scrubRecord(record);
  clean.request.id = storedId(record.request.id);
  return clean;
}

function toNewRow(record: LogRecord, { appId, isForClickHouse }: Intake): NewRow {
  const row = derive(record);
  return {
    app_id: appId,
    time: row.time,
    unique_id: row.unique_id,
    environment: row.environment,
    config_version: row.config_version,
    status: row.status,
    latency: row.latency,
    cost: row.cost,
    provider_id: row.provider_id,
    action: row.action,
    blocked: row.blocked,
    error_message: row.blocked ? row.error_message : null,
    intent_hash: row.intent_hash,
    policy_hash: "",
    usage: usageIn(record),
    encoded: isForClickHouse
      ? encodeForClickHouse(row, shownColumns(record, row.record))
      : encodeForPostgres(row, record.request.timestamp),
  };
}

/** Each row goes all the way before the next, so that its copies die young. Returns nothing if one is older than the timeline. */
export async function prepareRows(given: unknown[], adapt: Adapter, intake: Intake): Promise<Prepared | undefined> {
  if (given.length > MAX_ROWS) throw tooManyRows();
  const prepared: Prepared = { rows: [], rejected: [] };
  let yieldAt = performance.now() + YIELD_EVERY_MS;
  for (const [index, row] of given.entries()) {
    const read = readRow(row, adapt, intake);
    if (typeof read === "string") prepared.rejected.push({ index, reason: read });
    else if (read) {
      if (read.config_version === undefined) {
        const time = Date.parse(read.request.timestamp);
        if (time < intake.timeline.from) return undefined;
        read.config_version = versionAt(intake.timeline, time);
      }
      prepared.rows.push(toNewRow(scrubbed(read), intake));
    }
    if (performance.now() < yieldAt) continue;
    await yieldToOthers();
    yieldAt = performance.now() + YIELD_EVERY_MS;
  }
  return prepared;
}
