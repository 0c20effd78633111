import { subHours } from "date-fns";
import { millisecondsInDay } from "date-fns/constants";
import { SYSTEM } from "@/lib/domain/access/principal";
import { pruneTree } from "@/lib/server/audit/ledger/prune-tree";
import { readHead } from "@/lib/server/audit/ledger/tree-store";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Services } from "@/lib/server/context";
import type { ClickHouse } from "@/lib/server/platform/clickhouse/connection";
import { oldestKept } from "./ingest";
import { requestsLedger } from "./store/append";
import { assertAllInPostgres } from "./store/choose-store";
import { lowestKept } from "./store/clickhouse/days";
import { ensureTable } from "./store/clickhouse/set-up";
import { dropDaysBefore } from "./store/clickhouse/table";
import { forgetWritersBefore } from "./store/clickhouse/writers";
import { DAILY_TABLES, dropDay, ensurePartitions, partitionDays, toDay } from "./store/partitions";

const DAYS_AHEAD = [0, 1, 2];

/** The first kept day up to which this process has seen ClickHouse swept. Asking every round would keep it from idling. */
const sweptUpTo = new WeakMap<ClickHouse, string>();

/** Returns the tenants that lost rows. */
function expireDay(services: Services, day: string): Promise<string[]> {
  return transact(services, async (tx) => {
    const counts = await dropDay(tx, day);
    for (const { tenant_id: tenantId, rows } of counts)
      recordEvent(
        tx,
        { ...services, tenantId, actor: SYSTEM },
        { name: "logs.expired", target: { id: "requests", name: "Request logs" }, details: { day, rows } },
      );
    return counts.map(({ tenant_id: tenantId }) => tenantId);
  });
}

async function pruneExpired(services: Services, tenantId: string): Promise<void> {
  const ledger = requestsLedger(tenantId);
  // The size is read first, so that a row which arrives in between is not taken for expired.
  const { size } = (await readHead(services.db, ledger)).tree;
  const lowest = await lowestKept(services.db, tenantId);
  await pruneTree(services.db, ledger, Math.min(size, (lowest ?? Infinity) - 1));
}

/**
 * Makes the coming days' partitions, and drops those that are past retention. Each drop is an event that says how many
 * rows went. ClickHouse's rows go only after that event, so none is ever missing without one.
 */
export async function maintainLogPartitions(services: Services): Promise<void> {
  const { db, clickhouse } = services;
  await ensurePartitions(
    db,
    clickhouse ? "request_keys" : "requests",
    DAYS_AHEAD.map((days) => toDay(services.now().getTime() + days * millisecondsInDay)),
  );
  // The hour's margin keeps a drop away from rows that are still being taken in.
  const firstKept = toDay(subHours(oldestKept(services), 1).getTime());
  const days = await Promise.all(DAILY_TABLES.map((table) => partitionDays(db, table)));
  const due = [...new Set(days.flat())].filter((day) => day < firstKept).sort();
  if (due.length > 0 && !clickhouse) await assertAllInPostgres(db);
  const tenants = new Set<string>();
  for (const day of due) for (const tenantId of await expireDay(services, day)) tenants.add(tenantId);
  if (clickhouse && (due.length > 0 || sweptUpTo.get(clickhouse) !== firstKept)) {
    sweptUpTo.delete(clickhouse);
    await ensureTable(clickhouse, db);
    await dropDaysBefore(clickhouse, firstKept);
    await forgetWritersBefore(db, firstKept);
    sweptUpTo.set(clickhouse, firstKept);
  }
  for (const tenantId of tenants) await pruneExpired(services, tenantId);
}
