import { EVENT_KINDS } from "@/lib/domain/audit-events";
import type { Context } from "@/lib/server/context";
import { hmac } from "@/lib/server/platform/crypto/primitives";
import { runtime } from "@/lib/server/platform/runtime";

/** Less than the 30 seconds after which some proxies give up. */
const WAIT_MS = 25_000;
const RECONNECT_MS = 200;

/** The same events as wake the trigger `signal_news`. */
const NEWS = Object.entries(EVENT_KINDS)
  .filter(([name, { targetType }]) => targetType === "config" || /^(?:change_request|gateway|rollout)\./.test(name))
  .map(([name]) => name);

/** Keyed, so that a member learns nothing of the ledger's size. */
async function newestMark({ db, tenantId, keyring }: Context): Promise<string> {
  const [{ newest }] = await db.$queryRaw<[{ newest: bigint | null }]>`
    SELECT max((SELECT max(sequence) FROM audit_events WHERE tenant_id = ${tenantId}::uuid AND event_name = name)) AS newest
    FROM unnest(${NEWS}::text[]) AS name`;
  return hmac(keyring.sessions.bytes, `news ${newest} of ${tenantId}`).slice(0, 16);
}

/**
 * A stream of server-sent events that ends with its first, after which the browser asks again. A proxy that buffers
 * cannot hold that back, and the session is checked each time.
 */
export async function waitForNews(ctx: Context, request: Request): Promise<Response> {
  const seen = request.headers.get("last-event-id");
  const waiting = new AbortController();
  const timer = setTimeout(() => waiting.abort(), WAIT_MS);
  request.signal.addEventListener("abort", () => waiting.abort());
  const watch = runtime().signals.watch([`news:${ctx.tenantId}`]);
  try {
    let mark = await newestMark(ctx);
    while (mark === seen && (await watch.next(waiting.signal))) mark = await newestMark(ctx);
    const body = `retry: ${RECONNECT_MS}\nid: ${mark}\n${mark === seen ? "" : "data: changed\n"}\n`;
    return new Response(body, { headers: { "content-type": "text/event-stream" } });
  } finally {
    clearTimeout(timer);
    watch.stop();
  }
}
