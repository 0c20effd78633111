import type { Acting } from "@/lib/server/context";
import { inBatches } from "@/lib/server/platform/db/batches";
import { appendEvents, type Entry, type NewEvent } from "./append-event";

/** A crowd is committed in parts, so that the first are answered while the rest are recorded, and a save can get between. */
const MAX_TOGETHER = 200;

const commit = inBatches<Entry, void>(
  (entries) => entries[0].acting.db.$transaction((tx) => appendEvents(tx, entries)),
  MAX_TOGETHER,
);

/** For an event that goes with no change. It resolves once committed, and events that come together share a transaction. */
export function recordRead(acting: Acting, event: NewEvent): Promise<void> {
  return commit(acting.tenantId, { acting, event });
}
