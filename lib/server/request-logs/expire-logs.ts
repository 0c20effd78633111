import { subHours } from "date-fns";
import { SYSTEM } from "@/lib/domain/access/principal";
import { pruneTree } from "@/lib/server/audit/ledger/prune-tree";
import { readHead } from "@/lib/server/audit/ledger/tree-store";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Services } from "@/lib/server/context";
import { oldestKept } from "./ingest";
import { requestsLedger } from "./store/append";
import { toDay, dropPartition, ensurePartitions, partitionDays } from "./store/partitions";
import { entryRange } from "./store/reads";

const DAYS_AHEAD = [0, 1, 2];

/** Makes the coming days' partitions, and drops those that are past retention. Each drop is an event that says how many rows went. */
export async function maintainLogPartitions(services: Services): Promise<void> {
  const { db } = services;
  await ensurePartitions(
    db,
    DAYS_AHEAD.map((days) => toDay(services.now().getTime() + days * 86_400_000)),
  );
  // The hour's margin keeps a drop away from rows that are still being taken in.
  const firstKept = toDay(subHours(oldestKept(services), 1).getTime());
  for (const day of (await partitionDays(db)).filter((other) => other < firstKept)) {
    const losses = await transact({ db }, async (tx) => {
      const counts = await dropPartition(tx, day);
      for (const { tenant_id: tenantId, rows } of counts)
        recordEvent(
          tx,
          { ...services, tenantId, actor: SYSTEM },
          { name: "logs.expired", target: { id: "requests", name: "Request logs" }, details: { day, rows } },
        );
      return counts;
    });
    for (const { tenant_id: tenantId } of losses) {
      const ledger = requestsLedger(tenantId);
      // The size is read first, so that a row which arrives in between is not taken for expired.
      const { size } = (await readHead(db, ledger)).tree;
      await pruneTree(db, ledger, Math.min(size, ((await entryRange(db, tenantId)).lowest ?? Infinity) - 1));
    }
  }
}
