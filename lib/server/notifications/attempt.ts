import { addSeconds, max } from "date-fns";
import type { Message } from "@/lib/domain/notifications";
import type { Services } from "@/lib/server/context";
import { decrypt } from "@/lib/server/platform/crypto/primitives";
import type { Dispatch } from "@/lib/server/platform/db/generated/client";
import { describeFault } from "@/lib/server/platform/log";
import { postWebhook } from "./post-webhook";
import { sendEmail } from "./send-email";
import { SendFailure } from "./send-failure";

/** The waits after each failed attempt: nine attempts in all, over about nine hours. */
const RETRY_SECONDS = [2, 10, 30, 120, 600, 1800, 7200, 21_600];

export type Outcome = Pick<Dispatch, "status" | "result" | "dueAt">;

async function callWebhook(services: Services, id: string, job: Dispatch, link: string): Promise<string> {
  const { db, keyring, settings } = services;
  const message = job.message as Message;
  const webhook = await db.webhook.findUnique({ where: { id } });
  if (!webhook) throw new SendFailure("The webhook was removed.");
  if (webhook.disabled && message.topic !== "test")
    throw new SendFailure("Not sent: the webhook is switched off", { isGone: true });
  const opened = decrypt(keyring.sealing.bytes, webhook.sealed, `webhook:${id}`).toString();
  const target = { ...(JSON.parse(opened) as { url: string; secret: string }), kind: webhook.kind };
  try {
    const result = await postWebhook({ ...target, allowed: settings?.webhookRanges ?? [] }, job.id, message, link);
    if (message.topic === "test")
      await db.webhook.updateMany({ where: { id }, data: { disabled: false, pausedUntil: null } });
    return result;
  } catch (error) {
    const { isGone, retryAt } = error instanceof SendFailure ? error.retryHint : {};
    if (isGone || retryAt)
      await db.webhook.updateMany({ where: { id }, data: { disabled: isGone, pausedUntil: retryAt } });
    throw error;
  }
}

function asFailure(error: unknown): SendFailure {
  if (error instanceof SendFailure) return error;
  const { code, type } = describeFault(error);
  return new SendFailure(code === "ABORT_ERR" ? "No answer in time" : `Could not be sent (${code ?? type})`);
}

/** Sends a message once, and says what becomes of it. */
export async function attempt(services: Services, job: Dispatch, siteUrl: string): Promise<Outcome> {
  const message = job.message as Message;
  const link = siteUrl + message.path;
  try {
    const result = await (job.webhookId
      ? callWebhook(services, job.webhookId, job, link)
      : sendEmail(services, job, message, link));
    return { status: "delivered", result, dueAt: null };
  } catch (error) {
    const { message: result, retryHint } = asFailure(error);
    // Someone who pressed the test button wants the answer, and no retries.
    const wait = message.topic === "test" || retryHint.isGone ? undefined : RETRY_SECONDS[job.attempts - 1];
    if (wait === undefined) return { status: "failed", result, dueAt: null };
    return { status: "pending", result, dueAt: max([addSeconds(services.now(), wait), retryHint.retryAt ?? 0]) };
  }
}
