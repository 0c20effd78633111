import { RECORD_TYPE } from "@/lib/domain/logs/record";
import type { Database } from "@/lib/server/db/database";
import { direct } from "@/lib/server/db/direct";
import { Prisma } from "@/lib/server/db/generated/client";
import { beyond, type Key } from "./reads";
import { TIME, whereSql, type Scope } from "./scope";

const { sql } = Prisma;

const BATCH = { rows: 1000, bytes: 2 * 2 ** 20 };
const HEAD = `{"type":"${RECORD_TYPE}","schema_version":"v1",`;

export type Stretch = { after?: Key; upTo?: Key; entriesAfter?: number; entriesUpTo: number };
/** `names` are the apps' by id. With `cursorStart`, each line has a cursor: that, and then the row's key as `keyText` writes it. */
export type Wording = { names: Map<string, string>; cursorStart?: string };
export type Lines = { text: string; count: number; last: Key };

export function keyText({ time, entry, unique_id: id }: Key): string {
  return `${time}.${entry}.${Buffer.from(id).toString("hex")}`;
}

/** A stored record as an event of the export format. Postgres joins the lines, which is several times quicker than fetching rows. */
function lineSql({ names, cursorStart }: Wording): Prisma.Sql {
  const apps = [...names.values()].map((name) => `"app":{"name":${JSON.stringify(name)}},`);
  const head =
    cursorStart === undefined
      ? sql`${HEAD}::text`
      : sql`${`${HEAD}"cursor":"${cursorStart}`}::text, time::bigint, '.', entry, '.', encode(convert_to(unique_id, 'UTF8'), 'hex'), '",'`;
  // Unlike substr, right() cuts off the record's opening brace without counting its characters.
  return sql`concat(${head}, (${apps}::text[])[array_position(${[...names.keys()]}::uuid[], app_id)], right(record, -1), chr(10))`;
}

/** Oldest first, in batches that are bounded in rows and in bytes. Each is a query of its own, so a reader holds nothing. */
export async function* readLines(
  db: Database,
  scope: Scope,
  stretch: Stretch,
  wording: Wording,
  most = Infinity,
): AsyncGenerator<Lines, void> {
  const { upTo, entriesAfter, entriesUpTo } = stretch;
  if (entriesUpTo <= (entriesAfter ?? 0)) return;
  const fixed = [
    sql`entry <= ${entriesUpTo}`,
    ...(entriesAfter ? [sql`entry > ${entriesAfter}`] : []),
    ...(upTo ? [beyond(upTo, "<=")] : []),
  ];
  for (let [after, left] = [stretch.after, most]; left > 0;) {
    const [batch] = await direct(db, "each time").$queryRaw<(Key & { text: string; count: number })[]>`
      SELECT count(*)::int AS count, string_agg(${lineSql(wording)}, '') AS text, max(time) AS time,
        (array_agg(unique_id))[count(*)] AS unique_id, (array_agg(entry))[count(*)]::float8 AS entry
      FROM (
        SELECT *, ${TIME}, sum(octet_length(record)) OVER (ROWS UNBOUNDED PRECEDING) AS bytes FROM (
          SELECT ts, unique_id, entry, app_id, record FROM logs.requests WHERE ${whereSql(scope, ...fixed, ...(after ? [beyond(after, ">")] : []))}
          ORDER BY ts, unique_id, entry LIMIT ${Math.min(left, BATCH.rows)}
        ) AS next
      ) AS sized WHERE bytes - octet_length(record) < ${BATCH.bytes}`;
    if (!batch?.count) return;
    const { text, count, ...last } = batch;
    yield { text, count, last };
    [after, left] = [last, left - count];
  }
}
