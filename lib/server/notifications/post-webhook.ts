import { lookup } from "node:dns";
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { isIP, type LookupFunction } from "node:net";
import { Webhook } from "standardwebhooks";
import { mayConnectTo, type AddressRange } from "@/lib/domain/access/addresses";
import type { Message } from "@/lib/domain/notifications";
import { SEND_TIMEOUT_MS, SendFailure } from "./send-failure";

export const PRIVATE_ADDRESS =
  "The address is not public. The server's operator can allow it in GATEBOOK_WEBHOOK_RANGES.";
const MAX_PAUSE_MS = 24 * 3600_000;

export function isPrivateLiteral({ hostname }: URL, allowed: AddressRange[]): boolean {
  const host = hostname.replace(/^\[|\]$/g, "");
  return isIP(host) !== 0 && !mayConnectTo(host, allowed);
}

/** The connection uses the very addresses that were checked, so a name cannot resolve to another in between. */
function guardedLookup(allowed: AddressRange[]): LookupFunction {
  return (hostname, options, done) =>
    lookup(hostname, { ...options, all: true }, (error, addresses) => {
      const [first] = error ? [] : addresses;
      if (!first) done(error, "");
      else if (!addresses.every(({ address }) => mayConnectTo(address, allowed)))
        done(new SendFailure(PRIVATE_ADDRESS), "");
      else done(null, options.all ? addresses : first.address, first.family);
    });
}

/** Slack reads <!channel> and <address|words> in a message's text, and nothing in a plain_text block. */
function slackBody({ text }: Message, link: string): object {
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const section = (type: string, words: string): object => ({ type: "section", text: { type, text: words } });
  return {
    text: escaped,
    mrkdwn: false,
    unfurl_links: false,
    blocks: [section("plain_text", escaped), section("mrkdwn", `<${link}|Open in Gatebook>`)],
  };
}

/** The header holds seconds or a date. */
export function readRetryAfter(header: string | undefined, now: Date): Date | undefined {
  const waitMs = /^\d+$/.test(header ?? "") ? Number(header) * 1000 : Date.parse(header ?? "") - now.getTime();
  return waitMs > 0 ? new Date(now.getTime() + Math.min(waitMs, MAX_PAUSE_MS)) : undefined;
}

type Target = { kind: string; url: string; secret: string; allowed: AddressRange[] };

/** Redirects are not followed: one could lead anywhere, and would take the message with it. */
export async function postWebhook(
  { kind, url, secret, allowed }: Target,
  id: string,
  message: Message,
  link: string,
): Promise<string> {
  const address = new URL(url);
  if (isPrivateLiteral(address, allowed)) throw new SendFailure(PRIVATE_ADDRESS);
  const { topic, time, text, app, actor } = message;
  const body = JSON.stringify(
    kind === "slack"
      ? slackBody(message, link)
      : { type: topic, timestamp: time, data: { text, app, actor, url: link } },
  );
  const now = new Date();
  const headers = {
    "content-type": "application/json",
    "webhook-id": id,
    "webhook-timestamp": String(Math.floor(now.getTime() / 1000)),
    "webhook-signature": new Webhook(secret).sign(id, now, body),
  };
  const options = {
    method: "POST",
    headers,
    agent: false,
    lookup: guardedLookup(allowed),
    signal: AbortSignal.timeout(SEND_TIMEOUT_MS),
  };
  const request = (address.protocol === "https:" ? https : http).request(address, options).end(body);
  const [response] = (await once(request, "response")) as [http.IncomingMessage];
  const { statusCode: status = 0 } = response.destroy();
  if (status === 410) throw new SendFailure("HTTP 410: the webhook is now switched off", { isGone: true });
  if (status >= 400)
    throw new SendFailure(`HTTP ${status}`, { retryAt: readRetryAfter(response.headers["retry-after"], new Date()) });
  if (status >= 300) throw new SendFailure(`HTTP ${status}: redirects are not followed`);
  return `HTTP ${status}`;
}
