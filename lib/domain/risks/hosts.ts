import type { PathWriter } from "@/lib/domain/document/paths";
import { textAt, type Document, type Node, type Scalar } from "@/lib/domain/document/tree";
import { owningField, type Location } from "@/lib/domain/document/walk";
import type { Format } from "@/lib/domain/formats/format";
import { findMarkers, replaceMarkers } from "@/lib/domain/secrets/markers";
import { judgeName, wordsOf } from "@/lib/domain/secrets/names";
import { referenceTest } from "@/lib/domain/secrets/references";
import { fieldsOf, itemsOf, remembered, titleOf } from "./lookups";
import type { UngradedRisk } from "./risk";

/** Addresses that no gateway connects to. */
const NOT_CONTACTED =
  /^\$schema$|description|comment|content|prompt|issuer|origin|audience|docs?_?url|homepage|logo|^rule$/i;
const HOST_FIELD = /(?:^|_)host(?:name)?$/i;
export const ADDRESS_FIELD = /^(?:api_base|base_url|custom_host|endpoint|url|host|webhookURL|connection_string)$/;
const PREFIXED_ADDRESS_FIELD = /^(?!api_)[a-z]\w*_(?:base|url|endpoint|host)$/i;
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

/** A host that is given by a reference is known only by that. */
const hostOf = remembered((node: Node) => addressIn("host", node)?.host ?? textAt(node));
const hostAt = (node: Node | undefined): string | undefined => node && hostOf(node);

function ownHost(node: Node): string | undefined {
  return [...fieldsOf(node)]
    .map(([name, value]) => ADDRESS_FIELD.test(name) && hostAt(value))
    .find((host): host is string => Boolean(host));
}

/** A mapping of mixed settings pairs them by their first word: redis_password goes to redis_host. */
const hostsByPrefix = remembered((node: Node) => {
  const addresses = [...fieldsOf(node)].filter(
    ([name]) => PREFIXED_ADDRESS_FIELD.test(name) && !NOT_CONTACTED.test(name),
  );
  return new Map(addresses.reverse().map(([name, value]) => [wordsOf(name)[0], hostAt(value)]));
});

/** Returns the function that tells where the credential at a location is sent. */
function destinationFinder(format: Format): (location: Location) => string | undefined {
  // A key goes to the address beside it, or from a list of headers to the address beside that list.
  const around: (at: Location) => string | undefined = remembered((at: Location) => {
    const found = format.destination?.(at);
    const host = typeof found === "string" ? (VENDOR_HOSTS.get(found) ?? found) : hostAt(found);
    return host || ownHost(at.node) || (at.parent && around(at.parent));
  });
  return ({ node, name = "", parent }) =>
    addressIn("", node)?.host ?? (parent && (hostsByPrefix(parent.node).get(wordsOf(name)[0]) || around(parent)));
}

/** Comments and overridden fields are left out: a host that the gateway never reads must not pass for a known one. */
function forEachValue(location: Location, visit: (location: Location<Scalar>) => void): void {
  const { node } = location;
  if (node.kind === "scalar") visit({ ...location, node });
  for (const [name, value] of fieldsOf(node)) forEachValue({ node: value, parent: location, name }, visit);
  itemsOf(node).forEach((item, index) => forEachValue({ node: item, parent: location, index }, visit));
}

type Use = { credential: string; host: string; location: Location };
type Survey = { addresses: (Address & { location: Location })[]; uses: Use[] };

/** One change's result is the next one's starting point. */
const surveys = new WeakMap<Document, Survey>();

function survey(document: Document, format: Format): Survey {
  const known = surveys.get(document);
  if (known) return known;
  const isReference = referenceTest(format.secrets.references);
  const found: Survey = { addresses: [], uses: [] };
  const destinationOf = destinationFinder(format);
  forEachValue({ node: document.root }, (location) => {
    const { value } = location.node;
    if (typeof value !== "string") return;
    const name = owningField(location)?.name ?? "";
    const address = addressIn(name, location.node);
    if (address) found.addresses.push({ ...address, location });
    const isNamed =
      /credential_name$/.test(name) || (isReference(value) && (name === "value" || judgeName(name) === "secret"));
    const credentials = isNamed ? [value] : findMarkers(value).map(({ id }) => id);
    // Finding the host reads the whole value, so it is done once however many markers that holds.
    const host = credentials.length > 0 ? (destinationOf(location) ?? "") : "";
    for (const credential of credentials) found.uses.push({ credential, host, location });
  });
  surveys.set(document, found);
  return found;
}

function holderOf(location: Location, paths: PathWriter): string {
  for (let at = location.parent; at?.parent; at = at.parent) {
    const title = at.index === undefined ? undefined : titleOf(at, paths);
    if (at.parent.name === "providers") return ` of provider ${title ?? at.name ?? at.index}`;
    if (at.parent.name === "targets") return ` of target ${title ?? at.index}`;
    if (at.parent.name === "mcp_servers") return ` of the MCP server ${at.name}`;
    if (title && at.parent.name !== "keys") return ` of ${title}`;
  }
  return "";
}

/** Where things are sent. These need no schema, so every format has them. */
export function hostRisks(before: Document, after: Document, format: Format, paths: PathWriter): UngradedRisk[] {
  const [old, next] = [survey(before, format), survey(after, format)];
  const credentials = new Set(old.uses.map(({ credential }) => credential));
  // Not one text for each pair, which would copy a long host once for every credential.
  const sentTo = new Map<string, Set<string>>();
  function isNewUse({ credential, host }: Use): boolean {
    const sent = sentTo.get(host) ?? new Set<string>();
    if (sent.size === 0) sentTo.set(host, sent);
    return !sent.has(credential) && Boolean(sent.add(credential));
  }
  old.uses.forEach(isNewUse);
  const seen = new Set([
    ...sentTo.keys(),
    ...old.addresses.flatMap(({ scheme, host }) => [host, `${scheme}://${host}`]),
  ]);
  const isNew = (key: string): boolean => !seen.has(key) && Boolean(seen.add(key));
  const risks: UngradedRisk[] = [];
  for (const { credential, host, location } of next.uses) {
    if (host && credentials.has(credential) && isNewUse({ credential, host, location }))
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
