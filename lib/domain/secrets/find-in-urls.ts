import type { Span } from "@/lib/domain/document/markers";
import { judgeName } from "./names";
import type { IsReference } from "./references";
import { looksGenerated } from "./shapes";

const URL_AFTER_SCHEME = /(?<=[a-z\d]):\/\/([^\s"`]+)/gi;
const PARAMETER = /[?&;#]([\w.-]{1,64})=([^&;#'<>]+)/dg;
const SIGNING_PARAMETER = /^(?:key|sig|signature|code|auth|jwt|x-(?:amz|goog)-signature)$/i;
/** Services for which the address itself is the credential, with the part of the path that is not. */
const WEBHOOK =
  /^(?:hooks\.slack\.com\/\w+|(?:\w+\.)?discord(?:app)?\.com\/api\/webhooks|[\w-]+\.webhook\.office\.com\/\w+|outlook\.office\.com\/webhook|hooks\.zapier\.com\/hooks|mcp\.zapier\.com\/api\/mcp\/s|actions\.zapier\.com\/mcp)\//i;

/**
 * An unescaped "/", "?" or "#" in a password ends the authority early. What then passes for the host is no domain, or has a
 * port that is no number. A web address may have an @ in its path, and a database's does not.
 */
function findPassword(address: string, isWeb: boolean): Span | undefined {
  const authority = /^[^/?#]*/.exec(address)?.[0] ?? "";
  // The colon in a user of `${NAME:-default}` does not start the password.
  const colon = authority.indexOf(":", /^\$\{[^{}]*\}/.exec(authority)?.[0].length);
  let at = authority.lastIndexOf("@");
  const later = /@[\w.[-][^@]*$/.exec(address.replace(/[?&][\w.-]+=[^]*/, ""))?.index ?? -1;
  const [, host = "", port = ""] = /^(\[.*\]|[^:]*):?(.*)$/.exec(authority.slice(at + 1)) ?? [];
  const isBelievable = /^\d*$/.test(port) && /^localhost$|[.[]/.test(host) && isWeb;
  if (
    colon !== -1 &&
    later > at &&
    !isBelievable &&
    (!isWeb || /\D/.test(port) || /^@[\w-]+\./.test(address.slice(later)))
  )
    at = later;
  if (at === -1) return undefined;
  if (colon !== -1 && colon < at - 1) return { start: colon + 1, end: at };
  const user = address.slice(0, at).replace(/:$/, "");
  return looksGenerated(user) ? { start: 0, end: user.length } : undefined;
}

function findInAddress(address: string, isWebhook: boolean, isWeb: boolean): Span[] {
  const password = findPassword(address, isWeb);
  const spans = password ? [password] : [];
  const path = (WEBHOOK.exec(address) ?? (isWebhook ? /^[^/]*\//.exec(address) : null))?.[0].length;
  if (path) spans.push({ start: path, end: address.replace(/['),]{1,3}$/, "").length });
  for (const match of address.matchAll(PARAMETER)) {
    const name = match[1] ?? "";
    const [start = 0, end = 0] = match.indices?.[2] ?? [];
    if (SIGNING_PARAMETER.test(name) || judgeName(name) === "secret") spans.push({ start, end });
  }
  return spans;
}

/** The credentials inside URLs. Scheme and host are never among them, so a reviewer sees where a key would go. */
export function findInUrls(text: string, isReference: IsReference, isWebhook = false): Span[] {
  if (!text.includes("://")) return [];
  return Array.from(text.matchAll(URL_AFTER_SCHEME)).flatMap(({ 1: address = "", index }) => {
    const offset = index + "://".length;
    return findInAddress(address, isWebhook, /(?:http|ws)s?$/i.test(text.slice(Math.max(0, index - 5), index)))
      .filter(({ start, end }) => {
        const value = address.slice(start, end);
        return value !== "" && !isReference(value) && !/^<[\w -]+>$/.test(value);
      })
      .map(({ start, end }) => ({ start: offset + start, end: offset + end }));
  });
}
