import type { Answer } from "@/lib/contracts/endpoints";
import type { VerificationLine } from "@/lib/contracts/ledgers";
import { seesEveryApp } from "@/lib/domain/access/permissions";
import { Refusal } from "@/lib/domain/errors";
import { fingerprintKey } from "@/lib/proof/checkpoint";
import { parseDetails } from "@/lib/proof/records";
import { auditLedger } from "@/lib/server/audit/append-event";
import { parseEvent } from "@/lib/server/audit/events/event-rows";
import { currentCheckpoint } from "@/lib/server/audit/ledger/proofs";
import type { Context } from "@/lib/server/context";
import { describeFault, log } from "@/lib/server/platform/log";
import { verifyTenant } from "./verify-tenant";

export function assertWholeTenant({ principal }: Context): void {
  if (!seesEveryApp(principal))
    throw new Refusal("forbidden", "This covers all apps, so it needs a key that is bound to none.");
}

/** A verification holds a connection for as long as it takes, so in each process they take turns. */
let queue: Promise<unknown> = Promise.resolve();

export function streamVerification(ctx: Context): Response {
  assertWholeTenant(ctx);
  const left = new AbortController();
  const body = new ReadableStream<Uint8Array>({
    start(controller) {
      function send(line: VerificationLine): void {
        left.signal.throwIfAborted();
        controller.enqueue(Buffer.from(`${JSON.stringify(line)}\n`));
      }
      send({ type: "progress", ledger: "audit", checked: 0, size: 0 });
      queue = queue
        .then(async () => send(await verifyTenant(ctx, send)))
        .catch(
          (error: unknown) =>
            left.signal.aborted || log.error({ fault: describeFault(error) }, "A verification broke off"),
        )
        .then(() => left.signal.aborted || controller.close());
    },
    cancel: () => left.abort(),
  });
  return new Response(body, { headers: { "content-type": "application/x-ndjson", "x-accel-buffering": "no" } });
}

export async function latestVerification(ctx: Context): Promise<Answer<"getVerification">> {
  assertWholeTenant(ctx);
  const { db, tenantId } = ctx;
  const rows = await Promise.all(
    ["ledger.verified", "ledger.verification_failed"].map((eventName) =>
      db.auditEvent.findFirst({ where: { tenantId, eventName }, orderBy: { sequence: "desc" } }),
    ),
  );
  const [event] = rows
    .flatMap((row) => (row ? [parseEvent(row)] : []))
    .sort((one, other) => other.sequence - one.sequence);
  return {
    key_fingerprint: fingerprintKey((await currentCheckpoint(ctx, auditLedger(tenantId))).public_key),
    latest: event
      ? {
          created_at: event.eventTime,
          by: event.initiator.name,
          size: Number(parseDetails(event).size ?? 0),
          problem: event.reason?.message ?? null,
        }
      : null,
  };
}
