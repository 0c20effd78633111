import { setTimeout as sleep } from "node:timers/promises";
import { addSeconds } from "date-fns";
import type { Services } from "@/lib/server/context";
import { asModel } from "@/lib/server/platform/db/database";
import type { Dispatch } from "@/lib/server/platform/db/generated/client";
import type { Signals } from "@/lib/server/platform/db/signals";
import { describeFault, log } from "@/lib/server/platform/log";
import { attempt } from "./attempt";

/** Renewed while a message is being sent. If its process dies, another takes it after this, so it can arrive twice. */
const LEASE_SECONDS = 10;
const POLL_MS = 2000;
const MAX_SENDING = { emails: 20, webhooksPerTenant: 100 };

/** Takes the oldest message whose receiver is free. Each receiver gets one at a time, so one that hangs holds one socket. */
async function claim({ db, now }: Services, sending: Dispatch[]): Promise<Dispatch | undefined> {
  const busy = sending.map(({ webhookId, recipient }) => webhookId ?? recipient);
  const callers = sending.filter(({ webhookId }) => webhookId).map(({ tenantId }) => tenantId);
  const fullTenants = [...new Set(callers)].filter(
    (id) => callers.filter((other) => other === id).length >= MAX_SENDING.webhooksPerTenant,
  );
  const hasRoomForEmail = sending.length - callers.length < MAX_SENDING.emails;
  const [row] = await db.$queryRaw<object[]>`
    UPDATE dispatches SET attempts = attempts + 1, due_at = ${addSeconds(now(), LEASE_SECONDS)} WHERE id = (
      SELECT id FROM dispatches d
      WHERE due_at <= ${now()} AND coalesce(webhook_id::text, recipient) <> ALL (${busy}::text[])
        AND CASE WHEN webhook_id IS NULL THEN ${hasRoomForEmail}::boolean ELSE tenant_id <> ALL (${fullTenants}::uuid[]) END
        AND (message->>'topic' = 'test' OR NOT EXISTS (SELECT 1 FROM webhooks WHERE id = d.webhook_id AND paused_until > ${now()}))
      ORDER BY due_at, serial LIMIT 1 FOR UPDATE SKIP LOCKED
    ) RETURNING *`;
  return row && asModel<Dispatch>(row);
}

function reportFault(error: unknown): undefined {
  log.warn({ fault: describeFault(error).code }, "The queue could not be reached");
}

async function sendUnderLease(services: Services, job: Dispatch, siteUrl: string): Promise<void> {
  const { db, now } = services;
  // The count of attempts tells whether another process has taken the message over.
  const where = { id: job.id, attempts: job.attempts };
  const sent = attempt(services, job, siteUrl);
  for (;;) {
    const outcome = await Promise.race([sent, sleep(POLL_MS, undefined, { ref: false })]);
    const data = outcome ?? { dueAt: addSeconds(now(), LEASE_SECONDS) };
    await db.dispatch.updateMany({ where, data }).catch(reportFault);
    if (outcome) return;
  }
}

/** Links use the server's own address and not that of the request, whose Host header its sender chose. */
export async function dispatchUntilClosed(services: Services, signals: Signals, siteUrl: string): Promise<void> {
  const watch = signals.watch(["dispatch:pending"]);
  const sending = new Map<Dispatch, Promise<void>>();
  let pause = new AbortController();
  while (!signals.isClosed) {
    pause = new AbortController();
    const job = await claim(services, [...sending.keys()]).catch(reportFault);
    if (job) {
      const finish = (): void => {
        sending.delete(job);
        pause.abort();
      };
      sending.set(job, sendUnderLease(services, job, siteUrl).then(finish));
    } else {
      const timer = setTimeout(() => pause.abort(), POLL_MS);
      await watch.next(pause.signal);
      clearTimeout(timer);
    }
  }
  await Promise.all(sending.values());
}
