import type { Query } from "@/lib/contracts/endpoints";
import type { Rendering } from "@/lib/domain/delivery/portkey-config";
import { FORMATS } from "@/lib/domain/formats/formats";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { recordRead } from "@/lib/server/audit/record-read";
import type { AppRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import { WholeResponse } from "@/lib/server/http/whole-response";
import { runtime } from "@/lib/server/platform/runtime";
import { parseConditions } from "./conditions";
import { readLive, type Live } from "./read-live";
import { assertRenderable } from "./render";
import { takeTurn } from "./take-turn";

function versionHeaders({ version, etag }: Live): Record<string, string> {
  return { etag, "x-gatebook-version": String(version) };
}

/** Nothing is handed over until its audit event has been committed. */
async function sendConfig(ctx: Context, live: Live, as: Rendering | undefined): Promise<Response> {
  const { app, version } = live;
  const { body, secretCount } = await live.open();
  const details = { version, secrets: secretCount, as };
  await recordRead(ctx, { name: "config.delivered", app, details });
  await takeTurn();
  const type = FORMATS[app.format].syntax === "json" || app.format === "native" ? "application/json" : "text/plain";
  return new WholeResponse(body, { headers: { ...versionHeaders(live), "content-type": `${type}; charset=utf-8` } });
}

/** A request that waits holds a timer and a few listeners, and no database connection. */
export async function deliverConfig(
  ctx: Context,
  app: AppRecord,
  { as, gateway }: Query<"getLive">,
  request: Request,
): Promise<Response> {
  assertRenderable(app, as);
  const { holds, heldVersion, waitSeconds } = parseConditions(request.headers);
  const waiting = new AbortController();
  const timer = setTimeout(() => waiting.abort(), waitSeconds * 1000);
  request.signal.addEventListener("abort", () => waiting.abort());
  // Watching starts before the first look, so that no change can fall between the two.
  const watch = runtime().signals.watch([
    `app:${app.id}`,
    `key:${ctx.principal.id}`,
    ...(as ? [`categories:${ctx.tenantId}`] : []),
  ]);
  try {
    for (;;) {
      const live = await readLive(ctx, app.id, as, gateway && scrub(gateway));
      if (!holds(live.etag)) return await sendConfig(ctx, live, as);
      const hasNewNumber = heldVersion !== undefined && heldVersion !== live.version;
      if (waitSeconds === 0 || hasNewNumber || !(await watch.next(waiting.signal)))
        return new Response(null, { status: 304, headers: versionHeaders(live) });
    }
  } finally {
    clearTimeout(timer);
    watch.stop();
  }
}
