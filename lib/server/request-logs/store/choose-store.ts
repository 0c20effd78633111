import { Refusal } from "@/lib/domain/errors";
import type { ClickHouse } from "@/lib/server/platform/clickhouse/connection";
import type { Database, Transaction } from "@/lib/server/platform/db/database";
import { bothReader } from "./both-stores";
import { clickHouseReader } from "./clickhouse/reads";
import { writeToClickHouse } from "./clickhouse/write";
import { hasWriters, readWhereabouts } from "./clickhouse/writers";
import type { LogReader, Scope, WriteWork } from "./log-store";
import { ensurePartitions } from "./partitions";
import { packWhole, postgresReader } from "./postgres/reads";
import { postgresWriter } from "./postgres/write";
import type { WholeBatch } from "./whole-batch";

export type Stores = { db: Transaction; clickhouse?: ClickHouse };
export type WritableStores = Stores & { db: Database };

/** Answering from Postgres alone would leave rows out, and a poller would then never get them. */
export async function assertAllInPostgres(db: Transaction, tenantId?: string): Promise<void> {
  if (await hasWriters(db, tenantId))
    throw new Refusal(
      "unavailable",
      "Request logs are kept in ClickHouse, and this process was started without GATEBOOK_CLICKHOUSE_URL.",
    );
}

async function readFrom<Result>(
  { db, clickhouse }: Stores,
  { tenantId }: Scope,
  read: (store: LogReader) => Promise<Result>,
): Promise<Result> {
  if (!clickhouse) return assertAllInPostgres(db, tenantId).then(() => read(postgresReader(db)));
  const { writers, usesPostgres } = await readWhereabouts(db, tenantId);
  const reader = clickHouseReader(clickhouse, db, writers);
  if (!usesPostgres) return read(reader);
  const moved = new Error("A day has moved");
  // A day that finished moving meanwhile may have been in neither answer. It has brought a writer.
  async function confirm(): Promise<void> {
    const now = await readWhereabouts(db, tenantId);
    if (now.writers.some(({ id }) => !writers.some((known) => known.id === id))) throw moved;
  }
  return read(bothReader([postgresReader(db), reader], confirm)).catch((error: unknown) => {
    if (error !== moved) throw error;
    return readFrom({ db, clickhouse }, { tenantId }, read);
  });
}

/** The tenant's requests, wherever they are at the moment of each call. */
export function logsOf(stores: Stores): LogReader {
  const via =
    <Name extends keyof LogReader>(name: Name) =>
    (scope: Scope, ...rest: unknown[]) =>
      readFrom(stores, scope, (store) => (store[name] as (...given: unknown[]) => Promise<never>)(scope, ...rest));
  return {
    count: via("count"),
    page: via("page"),
    summaries: via("summaries"),
    entry: via("entry"),
    decisions: via("decisions"),
    records: via("records"),
    sumsByStep: via("sumsByStep"),
    attempts: via("attempts"),
    valuesInUse: via("valuesInUse"),
    whole: via("whole"),
    entryRange: via("entryRange"),
  };
}

/** For a verification, in whose snapshot another read has already shown that the stores are the right ones. */
export async function readWholeBatch(stores: Stores, scope: Scope, first: number, last: number): Promise<WholeBatch> {
  return stores.clickhouse
    ? { rows: await logsOf(stores).whole(scope, first, last) }
    : { packed: await packWhole(stores.db, scope, first, last) };
}

/** Runs `work` in a transaction that can store rows of these days. It opens the writer once it has the ledger's lock. */
export async function writeLogs<Result>(
  { db, clickhouse }: WritableStores,
  tenantId: string,
  days: string[],
  work: WriteWork<Result>,
): Promise<Result> {
  if (clickhouse) return writeToClickHouse(clickhouse, db, tenantId, days, work);
  await ensurePartitions(db, "requests", days);
  return db.$transaction((tx) =>
    work(tx, async () => {
      await assertAllInPostgres(tx, tenantId);
      return postgresWriter(tx, tenantId);
    }),
  );
}
