import type { Acting } from "@/lib/server/context";
import { inBatches } from "@/lib/server/platform/db/batches";
import { directTransaction } from "@/lib/server/platform/db/direct";
import { appendEvents, type Entry, type NewEvent } from "./append-event";

const commit = inBatches<Entry, void>((entries) =>
  directTransaction(entries[0].acting.db, (tx) => appendEvents(tx, entries)),
);

/** For an event that goes with no change. It resolves once committed, and events that come together share a transaction. */
export function recordRead(acting: Acting, event: NewEvent): Promise<void> {
  return commit(acting.tenantId, { acting, event });
}
