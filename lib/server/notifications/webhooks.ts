import { randomBytes, randomUUID } from "node:crypto";
import type { PageQuery } from "@/lib/contracts/common";
import type { Answer, Body } from "@/lib/contracts/endpoints";
import type * as api from "@/lib/contracts/notifications";
import { Refusal } from "@/lib/domain/errors";
import type { Message } from "@/lib/domain/notifications";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Context } from "@/lib/server/context";
import { encrypt } from "@/lib/server/platform/crypto/primitives";
import { isUuid, type Transaction } from "@/lib/server/platform/db/database";
import type { Webhook } from "@/lib/server/platform/db/generated/client";
import { pageArguments, toPage } from "@/lib/server/platform/db/paging";
import { PRIVATE_ADDRESS, isPrivateLiteral } from "./post-webhook";

function webhookView({ id, name, kind, host, topics, disabled, createdAt }: Webhook): api.Webhook {
  return { id, name, kind: kind as api.Webhook["kind"], host, topics, disabled, created_at: createdAt.toISOString() };
}

async function findWebhook(tx: Transaction, { tenantId }: Context, id: string): Promise<Webhook> {
  const webhook = isUuid(id) ? await tx.webhook.findUnique({ where: { id, tenantId } }) : null;
  if (!webhook) throw new Refusal("not_found", "No such webhook.");
  return webhook;
}

export async function listWebhooks(
  { db, tenantId, settings }: Context,
  query: PageQuery,
): Promise<Answer<"listWebhooks">> {
  const { after, ...page } = pageArguments(query);
  return {
    ...toPage(await db.webhook.findMany({ where: { ...after, tenantId }, ...page }), query, webhookView),
    sends_email: settings?.mail !== undefined,
  };
}

export function createWebhook(
  ctx: Context,
  { name, url, kind, topics }: Body<"createWebhook">,
): Promise<Answer<"createWebhook">> {
  if (isPrivateLiteral(new URL(url), ctx.settings?.webhookRanges ?? []))
    throw new Refusal("invalid_request", PRIVATE_ADDRESS);
  const id = randomUUID();
  const secret = `whsec_${randomBytes(32).toString("base64")}`;
  const { host } = new URL(url);
  const sealed = encrypt(ctx.keyring.sealing.bytes, Buffer.from(JSON.stringify({ url, secret })), `webhook:${id}`);
  return transact(ctx, async (tx) => {
    const webhook = await tx.webhook.create({
      data: { id, tenantId: ctx.tenantId, name: scrub(name), kind, topics, host, sealed, createdAt: ctx.now() },
    });
    recordEvent(tx, ctx, { name: "webhook.created", target: webhook, details: { kind, host, topics } });
    return { ...webhookView(webhook), secret };
  });
}

export async function deleteWebhook(ctx: Context, id: string): Promise<void> {
  await transact(ctx, async (tx) => {
    const webhook = await findWebhook(tx, ctx, id);
    await tx.webhook.deleteMany({ where: { id } });
    recordEvent(tx, ctx, { name: "webhook.deleted", target: webhook, details: {} });
  });
}

export async function sendTest(ctx: Context, webhookId: string | undefined): Promise<void> {
  const { tenantId, actor, settings } = ctx;
  if (webhookId === undefined && !settings?.mail)
    throw new Refusal("invalid_request", "This server sends no email. Its operator can set GATEBOOK_SMTP_URL.");
  const createdAt = ctx.now();
  const message: Message = {
    topic: "test",
    text: `${actor.name} sent this test from Gatebook`,
    path: "/admin/notifications",
    app: null,
    actor: actor.email ?? "",
    time: createdAt.toISOString(),
  };
  await transact(ctx, async (tx) => {
    const recipient = webhookId === undefined ? message.actor : (await findWebhook(tx, ctx, webhookId)).name;
    const { id } = await tx.dispatch.create({
      data: { tenantId, webhookId, recipient, message, dueAt: createdAt, createdAt },
    });
    recordEvent(tx, ctx, { name: "notification.tested", target: { id, name: recipient }, details: {} });
  });
}

export async function listDispatches({ db, tenantId }: Context, query: PageQuery): Promise<Answer<"listDispatches">> {
  const { after, ...page } = pageArguments(query);
  return toPage(await db.dispatch.findMany({ where: { ...after, tenantId }, ...page }), query, (row) => ({
    ...row,
    status: row.status as "pending",
    text: (row.message as Message).text,
    due_at: row.dueAt?.toISOString() ?? null,
    created_at: row.createdAt.toISOString(),
  }));
}
