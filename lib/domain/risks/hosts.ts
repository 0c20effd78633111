import type { PathWriter } from "@/lib/domain/document/paths";
import { nameOf, textAt, type Document, type Node, type Scalar } from "@/lib/domain/document/tree";
import { forEachScalar, isComment, owningField, type Location } from "@/lib/domain/document/walk";
import type { Format } from "@/lib/domain/formats/format";
import { findMarkers, replaceMarkers } from "@/lib/domain/secrets/markers";
import { judgeName } from "@/lib/domain/secrets/names";
import { referenceTest } from "@/lib/domain/secrets/references";
import type { Risk } from "./risk";

/** Addresses that no gateway connects to. */
const NOT_CONTACTED =
  /^\$schema$|description|comment|content|prompt|issuer|origin|audience|docs?_?url|homepage|logo|^rule$/i;
const HOST_FIELD = /(?:^|_)host(?:name)?$/i;
export const ADDRESS_FIELD = /^(?:api_base|base_url|custom_host|endpoint|url)$/;
const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;
/** Spelling out a vendor's usual address sends nothing anywhere new. */
const VENDOR_HOSTS = new Map([
  ["openai", "api.openai.com"],
  ["anthropic", "api.anthropic.com"],
  ["gemini", "generativelanguage.googleapis.com"],
  ["google", "generativelanguage.googleapis.com"],
]);

type Address = { scheme: string; host: string };

/** The host is what follows the last @, as Python and Go read it. A browser's parser can be made to see another. */
function addressIn(name: string, node: Node): Address | undefined {
  if (node.kind !== "scalar" || typeof node.value !== "string" || NOT_CONTACTED.test(name)) return undefined;
  const text = replaceMarkers(node.value, () => "sealed")
    .trim()
    .toLowerCase();
  const [, scheme = "", authority] = /^([a-z][a-z\d+]{1,20}):\/\/([^/?#\s]+)\S*$/.exec(text) ?? [];
  const host =
    authority?.slice(authority.lastIndexOf("@") + 1) ??
    (HOST_FIELD.test(name) && /^[a-z\d-]+(?:\.[a-z\d-]+)+(?::\d+)?$/.test(text) && !text.startsWith("env.")
      ? text
      : undefined);
  return host === undefined ? undefined : { scheme, host: host.replace(/:\d*$/, "") };
}

/** An address that a mapping has for itself. One that is given by a reference is known only by that. */
function ownHost(node: Node): string | undefined {
  const entries = node.kind === "map" ? node.entries : [];
  const main = entries.find((entry) => ADDRESS_FIELD.test(nameOf(entry)) && textAt(entry.value));
  if (main) return addressIn(nameOf(main), main.value)?.host ?? textAt(main.value);
  return entries
    .map((entry) =>
      /^(?:endpoint|(?:\w+_)?(?:endpoint|base))$/.test(nameOf(entry))
        ? addressIn(nameOf(entry), entry.value)?.host
        : undefined,
    )
    .find(Boolean);
}

function destinationOf(location: Location<Scalar>, format: Format): string | undefined {
  const inside = addressIn("", location.node)?.host;
  if (inside) return inside;
  // A key goes to the address beside it, or from a list of headers to the address beside that list.
  for (let at = location.parent; at; at = at.parent) {
    const found = format.destination?.(at) ?? at.node;
    const host = typeof found === "string" ? (VENDOR_HOSTS.get(found) ?? found) : ownHost(found);
    if (host) return host;
  }
  return undefined;
}

type Survey = {
  addresses: (Address & { location: Location })[];
  uses: { credential: string; host: string; location: Location }[];
};

function survey(document: Document, format: Format): Survey {
  const isReference = referenceTest(format.secrets.references);
  const found: Survey = { addresses: [], uses: [] };
  forEachScalar(document, (location) => {
    const { value } = location.node;
    if (typeof value !== "string" || location.isKey || isComment(location)) return;
    const name = owningField(location)?.name ?? "";
    const address = addressIn(name, location.node);
    if (address) found.addresses.push({ ...address, location });
    const isNamed =
      /credential_name$/.test(name) || (isReference(value) && (name === "value" || judgeName(name) === "secret"));
    for (const credential of isNamed ? [value] : findMarkers(value).map(({ id }) => id))
      found.uses.push({ credential, host: destinationOf(location, format) ?? "", location });
  });
  return found;
}

function holderOf(location: Location, paths: PathWriter): string {
  for (let at = location.parent; at?.parent; at = at.parent)
    if (at.index !== undefined)
      return ` of ${at.parent.name === "providers" ? "provider " : at.parent.name === "targets" ? "target " : ""}${paths.labelOf(at)}`;
  return "";
}

/** Where things are sent. These need no schema, so every format has them. */
export function hostRisks(before: Document, after: Document, format: Format, paths: PathWriter): Risk[] {
  const [old, next] = [survey(before, format), survey(after, format)];
  const credentials = new Set(old.uses.map(({ credential }) => credential));
  const seen = new Set([
    ...old.uses.flatMap(({ credential, host }) => [`${credential} ${host}`, host]),
    ...old.addresses.flatMap(({ scheme, host }) => [host, `${scheme}://${host}`]),
  ]);
  const isNew = (key: string): boolean => !seen.has(key) && Boolean(seen.add(key));
  const risks: Risk[] = [];
  for (const { credential, host, location } of next.uses) {
    if (host && credentials.has(credential) && isNew(`${credential} ${host}`))
      risks.push({
        code: "secret_redirected",
        path: paths.pathOf(location),
        message: `The key${holderOf(location, paths)} would be sent to another host: ${host}`,
      });
  }
  for (const { scheme, host, location } of next.addresses) {
    if (["http", "ws"].includes(scheme) && !LOOPBACK.test(host) && isNew(`${scheme}://${host}`))
      risks.push({
        code: "insecure_url",
        path: paths.pathOf(location),
        message: `Traffic to ${host} would not be encrypted`,
      });
    if (isNew(host))
      risks.push({
        code: "new_host",
        path: paths.pathOf(location),
        message: `The gateway would talk to a host that is new to this config: ${host}`,
      });
  }
  return risks;
}
