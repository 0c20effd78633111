import { remembered } from "@/lib/domain/collections";
import { formatAt } from "@/lib/domain/document/format";
import { findMarkers } from "@/lib/domain/document/markers";
import type { PathWriter } from "@/lib/domain/document/paths";
import type { Document, Scalar } from "@/lib/domain/document/tree";
import { owningField, type Location } from "@/lib/domain/document/walk";
import { namedValues } from "@/lib/domain/nested/named-values";
import { judgeName } from "@/lib/domain/secrets/names";
import { referenceTest } from "@/lib/domain/secrets/references";
import { addressIn, isLoopback, isPrivate, VENDOR_HOSTS, type Address } from "./addresses";
import { destinationFinder } from "./destinations";
import { configRoot, fieldsByName, listItems, describeItem } from "./lookups";
import type { UngradedRisk } from "./risk";
import type { RiskFormat } from "./rules";
import { asMapping, realLocation } from "./variables";

const VENDORS = new Set(VENDOR_HOSTS.values());

/** Comments and overridden fields are left out: a host that the gateway never reads must not pass for a known one. */
function forEachValue(location: Location, withNamed: boolean, visit: (location: Location<Scalar>) => void): void {
  const { node } = location;
  if (node.kind === "scalar") visit({ ...location, node });
  for (const [name, value] of fieldsByName(node))
    forEachValue({ node: value, parent: location, name }, withNamed, visit);
  listItems(node).forEach((item, index) => forEachValue({ node: item, parent: location, index }, withNamed, visit));
  const named = withNamed ? namedValues(location) : [];
  if (named.length > 0) forEachValue({ ...location, node: asMapping(named) }, false, visit);
}

/** `isImplied` marks a key that the gateway takes from its environment unasked, and that may not be set there. */
type Use = { credential: string; host: string; location: Location; isImplied: boolean };
type Survey = { addresses: (Address & { location: Location })[]; credentials: Set<string>; uses: Use[] };

const namesSecret = (name: string): boolean => judgeName(name) === "secret";

/** One change's result is the next one's starting point. */
const survey = remembered((document: Document, format: RiskFormat): Survey => {
  const isReference = referenceTest(format.secrets.references);
  const found: Survey = { addresses: [], credentials: new Set(), uses: [] };
  const findHosts = destinationFinder(format);
  forEachValue({ node: document.root }, format.holds !== undefined, (location) => {
    const { value } = location.node;
    if (typeof value !== "string") return;
    const name = owningField(location)?.name ?? "";
    const address = addressIn(name, location.node);
    if (address) found.addresses.push({ ...address, location: realLocation(location) });
    const isNamed =
      /credential_name$/.test(name) ||
      (isReference(value) &&
        (name === "value" || /headers$/.test(location.parent?.name ?? "") || [name, value].some(namesSecret)));
    const written = isNamed
      ? [value.replace(/^(?:bearer|basic|token) +/i, "")]
      : findMarkers(value).map(({ id }) => id);
    const implied = formatAt(location.parent?.node, format).impliedKey?.(location);
    const credentials = implied ? [...written, implied] : written;
    // Finding the hosts reads the whole value, so it is done once however many markers that holds.
    const hosts = credentials.length > 0 ? findHosts(location) : [];
    for (const credential of credentials) {
      found.credentials.add(credential);
      for (const host of hosts)
        found.uses.push({ credential, host, location: realLocation(location), isImplied: credential === implied });
    }
  });
  return found;
});

export function listHosts(document: Document, format: RiskFormat): string[] {
  return survey(document, format).addresses.map(({ host }) => host);
}

/** Each is the id of a marker, or the name of a variable or a stored credential. */
export function listCredentials(document: Document, format: RiskFormat): ReadonlySet<string> {
  return survey(document, format).credentials;
}

function describeHolder(location: Location, paths: PathWriter): string {
  const root = configRoot(location);
  for (let at = location.parent; at?.parent && at !== root; at = at.parent) {
    const title = at.index === undefined ? undefined : describeItem(at, paths);
    if (at.parent.name === "providers") return ` of provider ${title ?? at.name ?? at.index}`;
    if (at.parent.name === "targets") return ` of target ${title ?? at.index}`;
    if (at.parent.name === "mcp_servers") return ` of the MCP server ${at.name}`;
    if (title && at.parent.name !== "keys") return ` of ${title}`;
  }
  return "";
}

/** Where things are sent. These need no schema, so every format has them. */
export function hostRisks(before: Document, after: Document, format: RiskFormat, paths: PathWriter): UngradedRisk[] {
  const [old, next] = [survey(before, format), survey(after, format)];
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
  for (const use of next.uses) {
    const { credential, host, location, isImplied } = use;
    if (old.credentials.has(credential) && !(isImplied && seen.has(host)) && isNewUse(use))
      risks.push({
        code: "secret_redirected",
        path: paths.pathOf(location),
        message: `The key${describeHolder(location, paths)} would be sent to another host: ${host}`,
      });
  }
  for (const { scheme, host, location } of next.addresses) {
    if (["http", "ws"].includes(scheme) && !isLoopback(host) && isNew(`${scheme}://${host}`))
      risks.push({
        code: "insecure_url",
        severity: isPrivate(host) ? "low" : "medium",
        path: paths.pathOf(location),
        message: `Traffic to ${host} would not be encrypted`,
      });
    if (isNew(host))
      risks.push({
        code: "new_host",
        severity: isPrivate(host) || VENDORS.has(host) ? "low" : "medium",
        path: paths.pathOf(location),
        message: `The gateway would talk to a host that is new to this config: ${host}`,
      });
  }
  return risks;
}
