import { FORMATS } from "@/lib/domain/formats/formats";
import { assertActive } from "@/lib/domain/lifecycle";
import { open } from "@/lib/domain/secrets/open";
import { markerIds } from "@/lib/domain/secrets/secret";
import { appendEvent } from "@/lib/server/audit/append-event";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { versionDocument } from "@/lib/server/configs/stored-content";
import { openSecrets } from "@/lib/server/configs/vault";
import type { Context } from "@/lib/server/context";
import { hmac } from "@/lib/server/crypto/primitives";

/** The only place where secrets are opened. Nothing is handed over until its audit event has been committed. */
export async function deliverConfig(ctx: Context, app: AppRecord): Promise<Response> {
  assertActive(app, ctx.now());
  const document = await versionDocument(ctx.db, app);
  const secrets = await openSecrets(ctx, app.id, markerIds(document));
  const body = open(document, FORMATS[app.format], secrets);
  const details = { version: app.liveVersion, secrets: secrets.size };
  await ctx.db.$transaction((tx) => appendEvent(tx, ctx, { name: "config.delivered", target: app, app, details }));
  return new Response(body, {
    headers: {
      "content-type": `${FORMATS[app.format].syntax === "json" || app.format === "native" ? "application/json" : "text/plain"}; charset=utf-8`,
      "x-gatebook-version": String(app.liveVersion),
      // Keyed, because a plain hash of the body would let someone test guesses of a secret.
      etag: `"${hmac(ctx.keyring.fingerprints.bytes, `etag:${app.id}:${body}`)}"`,
    },
  });
}
