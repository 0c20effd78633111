import { RECORD_TYPE } from "@/lib/domain/logs/record";
import { copyRows } from "@/lib/server/platform/db/copy-rows";
import type { Database } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { beyond, type Key } from "./reads";
import { TIME, whereSql, type Scope } from "./scope";

const { sql } = Prisma;

const BATCH = { rows: 1000, bytes: 2 * 2 ** 20 };
const LINE_FEED = 10;
const HEAD = `{"type":"${RECORD_TYPE}","schema_version":"v1",`;

export type RowRange = { after?: Key; upTo?: Key; entriesAfter?: number; entriesUpTo: number };
/** `names` are the apps' by id. With `cursorStart`, each line has a cursor: that, and then the row's key as `keyText` writes it. */
export type LineLabels = { names: Map<string, string>; cursorStart?: string };
export type Lines = { bytes: Buffer; count: number; last: Key };

type Row = [time: Buffer, entry: Buffer, id: Buffer, appId: Buffer, record: Buffer];

export function keyText({ time, entry, unique_id: id }: Key): string {
  return `${time}.${entry}.${Buffer.from(id).toString("hex")}`;
}

/** Stored records as events of the export format. A record's opening brace gives way to the fields that come before its own. */
async function copyLines(
  db: Database,
  rows: Prisma.Sql,
  { names, cursorStart }: LineLabels,
): Promise<Lines | undefined> {
  const apps = new Map([...names].map(([id, name]) => [id, `"app":{"name":${JSON.stringify(name)}},`]));
  let bytes = Buffer.allocUnsafe(BATCH.bytes);
  let length = 0;
  let count = 0;
  let last: Key | undefined;
  await copyRows(db, sql`SELECT ${TIME}, entry::float8, unique_id, app_id::text, record FROM ${rows}`, (fields) => {
    const [time, entry, id, appId, record] = fields as Row;
    last = { time: time.readDoubleBE(), entry: entry.readDoubleBE(), unique_id: id.toString() };
    const cursor = cursorStart === undefined ? "" : `"cursor":"${cursorStart}${keyText(last)}",`;
    const head = HEAD + cursor + (apps.get(appId.toString()) ?? "");
    const needed = length + Buffer.byteLength(head) + record.length;
    if (needed > bytes.length) bytes = Buffer.concat([bytes], Math.max(needed, 2 * bytes.length));
    length += bytes.write(head, length);
    length += record.copy(bytes, length, 1);
    length = bytes.writeUInt8(LINE_FEED, length);
    count += 1;
  });
  return last && { bytes: bytes.subarray(0, length), count, last };
}

/** Oldest first, in batches that are bounded in rows and in bytes. Each is a query of its own, so a reader holds nothing. */
export async function* readLines(
  db: Database,
  scope: Scope,
  range: RowRange,
  labels: LineLabels,
  maxRows = Infinity,
): AsyncGenerator<Lines, void> {
  const { upTo, entriesAfter, entriesUpTo } = range;
  if (entriesUpTo <= (entriesAfter ?? 0)) return;
  const fixed = [
    sql`entry <= ${entriesUpTo}`,
    ...(entriesAfter ? [sql`entry > ${entriesAfter}`] : []),
    ...(upTo ? [beyond(upTo, "<=")] : []),
  ];
  for (let after = range.after, left = maxRows; left > 0;) {
    const rows = sql`(
      SELECT *, sum(octet_length(record)) OVER (ROWS UNBOUNDED PRECEDING) AS bytes FROM (
        SELECT ts, unique_id, entry, app_id, record FROM logs.requests WHERE ${whereSql(scope, ...fixed, ...(after ? [beyond(after, ">")] : []))}
        ORDER BY ts, unique_id, entry LIMIT ${Math.min(left, BATCH.rows)}
      ) AS next
    ) AS sized WHERE bytes - octet_length(record) < ${BATCH.bytes}`;
    const lines = await copyLines(db, rows, labels);
    if (!lines) return;
    yield lines;
    after = lines.last;
    left -= lines.count;
  }
}
