import type { Answer } from "@/lib/contracts/endpoints";
import { Refusal } from "@/lib/domain/errors";
import { visibleScope, type Context } from "@/lib/server/context";
import { hmac } from "@/lib/server/platform/crypto/primitives";
import { isUuid } from "@/lib/server/platform/db/database";
import { parseEvent } from "./event-rows";

/** The verdict never holds the expected signature, which would let whoever altered the event sign it. */
export async function readEvent(ctx: Context, id: string): Promise<Answer<"getEvent">> {
  const { db, keyring } = ctx;
  const row = isUuid(id) ? await db.auditEvent.findUnique({ where: { id, ...visibleScope(ctx) } }) : null;
  if (!row) throw new Refusal("not_found", "No such event.");
  const event = parseEvent(row);
  const valid =
    hmac(keyring.events.bytes, row.canonical) === row.signature &&
    event.id === row.id &&
    event.sequence === Number(row.sequence);
  const app = row.appId ? await db.app.findUnique({ where: { id: row.appId }, select: { name: true } }) : null;
  return { event, verdict: { valid, algorithm: "HMAC-SHA256", key_id: row.keyId }, app: app?.name ?? null };
}
