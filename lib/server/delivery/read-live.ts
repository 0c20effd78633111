import { LRUCache } from "lru-cache";
import type { Rendering } from "@/lib/domain/delivery/portkey-config";
import { Refusal } from "@/lib/domain/errors";
import { assertActive } from "@/lib/domain/lifecycle";
import { appRecord, type AppRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import { hmac, sha256 } from "@/lib/server/platform/crypto/primitives";
import { inBatches } from "@/lib/server/platform/db/batches";
import { loadPatterns, render, type Rendered } from "./render";

export type Live = { app: AppRecord; etag: string; open: () => Promise<Rendered> };

type Look = { ctx: Context; appId: string; as: Rendering | undefined };

/** Keyed by all that a body depends on. With it, "not modified" opens no secret. */
const etags = new LRUCache<string, string>({ max: 10_000 });

/** One approval wakes all of an app's gateways at once. They share these reads. */
const look = inBatches(async (looks: [Look, ...Look[]]): Promise<Live & { validKeys: Set<string> }> => {
  const [{ ctx, appId, as }] = looks;
  const { db, keyring, tenantId } = ctx;
  const ids = [...new Set(looks.map((other) => other.ctx.principal.id))];
  const [row, keys] = await Promise.all([
    db.app.findUniqueOrThrow({ where: { id: appId } }),
    db.apiKey.findMany({
      where: { id: { in: ids }, revokedAt: null, OR: [{ expiresAt: null }, { expiresAt: { gt: ctx.now() } }] },
      select: { id: true },
    }),
  ]);
  const app = appRecord(row);
  assertActive(app, ctx.now());
  const patterns = as && (await loadPatterns(db, tenantId, app.categoryIds));
  let rendered: Promise<Rendered> | undefined;
  const open = (): Promise<Rendered> => (rendered ??= render(ctx, app, app.liveVersion, as, patterns));

  const source = sha256(JSON.stringify([appId, app.liveVersion, as, [...(patterns ?? [])]]));
  // Keyed, because a plain hash of the body would let someone test guesses of a secret.
  const etag = etags.get(source) ?? `"${hmac(keyring.fingerprints.bytes, `etag:${appId}:${(await open()).body}`)}"`;
  etags.set(source, etag);
  return { app, etag, open, validKeys: new Set(keys.map(({ id }) => id)) };
});

/** The key is checked again, because it may have been revoked while its request waited. */
export async function readLive(ctx: Context, appId: string, as: Rendering | undefined): Promise<Live> {
  const { validKeys, ...live } = await look(`${appId} ${as}`, { ctx, appId, as });
  if (!validKeys.has(ctx.principal.id)) throw new Refusal("unauthorized", "The key has expired or was revoked.");
  return live;
}
