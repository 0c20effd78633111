import { subSeconds } from "date-fns";
import type { Actor } from "@/lib/domain/access/principal";
import type { Acting, Services } from "@/lib/server/context";
import type { NewEvent } from "./append-event";
import { recordEvent, transact } from "./transact";

export type RefusalEvent = Extract<NewEvent, { name: "session.refused" | "access.denied"; target: object }>;

const RECORDED_SINGLY = 5;
const MAX_ADDRESSES = 50;
const WINDOW_SECONDS = 60;

/** Events are kept for ever, so of one kind of refusal only the first few in a minute get their own. The rest are counted. */
export async function recordRefusal(acting: Acting, event: RefusalEvent): Promise<void> {
  const { tenantId, actor } = acting;
  const addresses = acting.origin?.address ? [acting.origin.address] : [];
  const key = [event.name, actor.id, event.target.id, event.reason?.code].join(" ");
  await transact(acting, async (tx) => {
    const [flood] = await tx.$queryRaw<{ count: number }[]>`
      INSERT INTO event_floods (tenant_id, key, started_at, count, actor, event, addresses)
      VALUES (${tenantId}::uuid, ${key}, ${acting.now()}, 1, ${JSON.stringify(actor)}::jsonb, ${JSON.stringify(event)}::jsonb, ${addresses})
      ON CONFLICT (tenant_id, key) DO UPDATE SET count = event_floods.count + 1, addresses = CASE
        WHEN event_floods.addresses @> excluded.addresses THEN event_floods.addresses
        ELSE (event_floods.addresses || excluded.addresses)[1:${MAX_ADDRESSES}::int] END
      RETURNING count`;
    if (flood && flood.count <= RECORDED_SINGLY) recordEvent(tx, acting, event);
  });
}

type Flood = {
  tenant_id: string;
  started_at: Date;
  count: number;
  actor: Actor;
  event: RefusalEvent;
  addresses: string[];
};

/** Closes each window that has run out, with one event for the refusals that were only counted. */
export async function summariseFloods(services: Services): Promise<void> {
  const ended = { startedAt: { lte: subSeconds(services.now(), WINDOW_SECONDS) } };
  await services.db.eventFlood.deleteMany({ where: { ...ended, count: { lte: RECORDED_SINGLY } } });
  for (const { tenantId, key, startedAt } of await services.db.eventFlood.findMany({ where: ended })) {
    await transact(services, async (tx) => {
      const [flood] = await tx.$queryRaw<Flood[]>`
        DELETE FROM event_floods WHERE tenant_id = ${tenantId}::uuid AND key = ${key} AND started_at = ${startedAt} RETURNING *`;
      if (!flood || flood.count <= RECORDED_SINGLY) return;
      const { actor, event, count, addresses } = flood;
      const details = {
        ...event.details,
        coalesced: count - RECORDED_SINGLY,
        since: startedAt.toISOString(),
        addresses,
      };
      recordEvent(tx, { ...services, tenantId, actor }, { ...event, details } as RefusalEvent);
    });
  }
}
