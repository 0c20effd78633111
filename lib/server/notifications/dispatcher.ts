import { addSeconds } from "date-fns";
import type { Message } from "@/lib/domain/notifications";
import type { Services } from "@/lib/server/context";
import { decrypt } from "@/lib/server/crypto/primitives";
import type { Dispatch } from "@/lib/server/db/generated/client";
import type { Signals } from "@/lib/server/db/signals";
import { describeFault, log } from "@/lib/server/log";
import { postWebhook, SEND_TIMEOUT_MS, SendFailure } from "./post-webhook";

/** The waits after each failed attempt: nine attempts in all, over about nine hours. */
const RETRY_SECONDS = [2, 10, 30, 120, 600, 1800, 7200, 21_600];
/** If a process dies while it sends, another takes the message after this. So a receiver can get one twice. */
const LEASE_SECONDS = 60;
const [AT_ONCE, POLL_MS] = [20, 2000];

async function sendEmail(
  { settings }: Services,
  { id, recipient }: Dispatch,
  { text }: Message,
  link: string,
): Promise<string> {
  if (!settings?.mail) throw new SendFailure("This server sends no email.");
  const { createTransport } = await import("nodemailer");
  const timeouts = {
    connectionTimeout: SEND_TIMEOUT_MS,
    greetingTimeout: SEND_TIMEOUT_MS,
    socketTimeout: SEND_TIMEOUT_MS,
  };
  const url = new URL(settings.mail.url);
  for (const [name, value] of Object.entries(timeouts)) url.searchParams.set(name, String(value));
  const [from, to] = [
    { name: "Gatebook", address: settings.mail.from ?? "" },
    { name: "", address: recipient },
  ];
  await createTransport(url.href).sendMail({
    from,
    to,
    messageId: `<${id}@gatebook>`,
    subject: text,
    text: `${text}\n\n${link}\n\nYou can switch these emails off under Account.\n`,
  });
  return "Accepted by the mail server";
}

async function send(services: Services, job: Dispatch, siteUrl: string): Promise<string> {
  const message = job.message as Message;
  const link = siteUrl + message.path;
  if (!job.webhookId) return sendEmail(services, job, message, link);
  const webhook = await services.db.webhook.findUnique({ where: { id: job.webhookId } });
  if (!webhook) throw new SendFailure("The webhook was removed.");
  const target = JSON.parse(
    decrypt(services.keyring.sealing.bytes, webhook.sealed, `webhook:${webhook.id}`).toString(),
  ) as { url: string; secret: string };
  return postWebhook(
    { ...target, kind: webhook.kind, allowed: services.settings?.webhookRanges ?? [] },
    job.id,
    message,
    link,
  );
}

async function attempt(services: Services, job: Dispatch, siteUrl: string): Promise<void> {
  const data = await send(services, job, siteUrl).then(
    (result) => ({ status: "delivered", result, dueAt: null }),
    (error: unknown) => {
      // Someone who pressed the test button wants the answer, and no retries.
      const wait = (job.message as Message).topic === "test" ? undefined : RETRY_SECONDS[job.attempts - 1];
      const { code, type } = describeFault(error);
      const result =
        error instanceof SendFailure
          ? error.message
          : code === "ABORT_ERR"
            ? "No answer in time"
            : `Could not be sent (${code ?? type})`;
      return wait === undefined
        ? { status: "failed", result, dueAt: null }
        : { result, dueAt: addSeconds(services.now(), wait) };
    },
  );
  await services.db.dispatch.updateMany({ where: { id: job.id }, data });
}

async function sendDue(services: Services, siteUrl: string): Promise<number> {
  const { db, now } = services;
  const claimed = await db.$queryRaw<{ id: string }[]>`
    UPDATE dispatches SET attempts = attempts + 1, due_at = ${addSeconds(now(), LEASE_SECONDS)}
    WHERE id IN (SELECT id FROM dispatches WHERE due_at <= ${now()} ORDER BY due_at LIMIT ${AT_ONCE} FOR UPDATE SKIP LOCKED) RETURNING id`;
  const jobs =
    claimed.length > 0 ? await db.dispatch.findMany({ where: { id: { in: claimed.map(({ id }) => id) } } }) : [];
  await Promise.all(jobs.map((job) => attempt(services, job, siteUrl)));
  return jobs.length;
}

/** Links use the server's own address and not that of the request, whose Host header its sender chose. */
export async function dispatchUntilClosed(services: Services, signals: Signals, siteUrl: string): Promise<void> {
  const watch = signals.watch(["dispatch:pending"]);
  while (!signals.isClosed) {
    const sent = await sendDue(services, siteUrl).catch((error: unknown) =>
      log.warn({ fault: describeFault(error).code }, "The queue could not be read"),
    );
    if (sent !== AT_ONCE) await watch.next(AbortSignal.timeout(POLL_MS));
  }
}
