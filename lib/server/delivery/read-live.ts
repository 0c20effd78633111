import { LRUCache } from "lru-cache";
import type { Patterns, Rendering } from "@/lib/domain/delivery/portkey-config";
import { Refusal } from "@/lib/domain/errors";
import { assertActive } from "@/lib/domain/lifecycle";
import { appRecord, type AppRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import { hmac, sha256 } from "@/lib/server/platform/crypto/primitives";
import { inBatches } from "@/lib/server/platform/db/batches";
import { loadPatterns, render, type Rendered } from "./render";
import { pickVersions } from "./rollout/pick-versions";

export type Live = { app: AppRecord; version: number; etag: string; open: () => Promise<Rendered> };

type Look = { ctx: Context; appId: string; as: Rendering | undefined; gateway: string | undefined };
type Sight = { validKeys: Set<string>; liveFor: (gateway: string | undefined) => Promise<Live> };

/** Keyed by all that a body depends on. With it, "not modified" opens no secret. */
const etags = new LRUCache<string, string>({ max: 10_000 });

async function prepareVersion(
  ctx: Context,
  app: AppRecord,
  version: number,
  as?: Rendering,
  patterns?: Patterns,
): Promise<Live> {
  let rendered: Promise<Rendered> | undefined;
  const open = (): Promise<Rendered> => (rendered ??= render(ctx, app, version, as, patterns));
  const source = sha256(JSON.stringify([app.id, version, as, [...(patterns ?? [])]]));
  // Keyed, because a plain hash of the body would let someone test guesses of a secret.
  const etag =
    etags.get(source) ?? `"${hmac(ctx.keyring.fingerprints.bytes, `etag:${app.id}:${(await open()).body}`)}"`;
  etags.set(source, etag);
  return { app, version, etag, open };
}

/** One approval wakes all of an app's gateways at once. They share these reads. */
const look = inBatches(async (looks: [Look, ...Look[]]): Promise<Sight> => {
  const [{ ctx, appId, as }] = looks;
  const { db, tenantId } = ctx;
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
  const validKeys = new Set(keys.map(({ id }) => id));
  const callers = looks.flatMap((other) =>
    other.gateway && validKeys.has(other.ctx.principal.id) ? [other.gateway] : [],
  );
  const staged = await pickVersions(ctx, app, [...new Set(callers)]);
  // An older version may select other categories than the live one.
  const patterns = as && (await loadPatterns(db, tenantId, app.stableVersion === null ? app.categoryIds : undefined));
  const prepared = new Map<number, Promise<Live>>();
  function liveFor(gateway = ""): Promise<Live> {
    const version = staged.get(gateway) ?? app.liveVersion;
    const live = prepared.get(version) ?? prepareVersion(ctx, app, version, as, patterns);
    prepared.set(version, live);
    return live;
  }
  return { validKeys, liveFor };
});

/** The key is checked again, because it may have been revoked while its request waited. */
export async function readLive(
  ctx: Context,
  appId: string,
  as: Rendering | undefined,
  gateway?: string,
): Promise<Live> {
  const { validKeys, liveFor } = await look(`${appId} ${as}`, { ctx, appId, as, gateway });
  if (!validKeys.has(ctx.principal.id)) throw new Refusal("unauthorized", "The key has expired or was revoked.");
  return liveFor(gateway);
}
