import type { Answer, Body } from "@/lib/contracts/endpoints";
import { Refusal } from "@/lib/domain/errors";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import { findApp } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import { newToken } from "@/lib/server/platform/crypto/primitives";
import { KEY_PARTS, keyView } from "./key-view";

export async function createKey(ctx: Context, input: Body<"createKey">): Promise<Answer<"createKey">> {
  const createdAt = ctx.now();
  if (input.expires_at && input.expires_at <= createdAt)
    throw new Refusal("invalid_request", "expires_at must be in the future.");
  const app = input.app ? await findApp(ctx, input.app) : undefined;
  const scopes = [...new Set(input.scopes)];
  const { token, tokenHash } = newToken(scopes.includes("logs:export") ? "sk-export-" : "gbk_");
  const owner = { tenantId: ctx.tenantId, appId: app?.id, creatorId: ctx.actor.id };

  return transact(ctx, async (tx) => {
    const data = { ...owner, name: scrub(input.name), scopes, tokenHash, createdAt, expiresAt: input.expires_at };
    const key = keyView(await tx.apiKey.create({ data, include: KEY_PARTS }));
    recordEvent(tx, ctx, {
      name: "key.created",
      target: key,
      app,
      details: { scopes, app: key.app, expires_at: key.expires_at },
    });
    return { ...key, key: token };
  });
}
