import { addToGroup, remembered } from "@/lib/domain/collections";
import { formatAt } from "@/lib/domain/document/format";
import type { Node } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import { splitWords } from "@/lib/domain/secrets/names";
import { ADDRESS_FIELD, addressIn, hostAt, NOT_CONTACTED, VENDOR_HOSTS } from "./addresses";
import { resolveVariable } from "./litellm/variables";
import { fieldsByName, isConfigRoot } from "./lookups";
import type { RiskFormat } from "./rules";

const PREFIXED_ADDRESS_FIELD = /^(?!api_)[a-z]\w*_(?:base|url|endpoint|host|site)$/i;
/** These begin the names of the gateway's own settings, and say nothing of where a key goes. */
const OWN_PREFIXES = ["litellm", "proxy"];
/** Without a bound, many keys beside many addresses would take quadratic time. */
const MAX_HOSTS = 8;

/** The first two words of a name, and the first alone. */
function namePrefixes(name: string): string[] {
  const [first = "", second] = splitWords(name).filter((word) => word !== "api");
  return [`${first} ${second}`, ...(OWN_PREFIXES.includes(first) ? [] : [first])];
}

function resolveHosts(addresses: (Node | string | undefined)[], location: Location): string[] {
  const hosts = addresses.map((address) =>
    typeof address === "string" ? (VENDOR_HOSTS.get(address) ?? address) : hostAt(resolveVariable(address, location)),
  );
  return [...new Set(hosts)].filter((host): host is string => Boolean(host)).slice(0, MAX_HOSTS);
}

/** A mapping of mixed settings pairs them by their first words: redis_password goes to redis_host. */
const hostsByPrefix = remembered((location: Location) => {
  const addresses = new Map<string, Node[]>();
  for (const [name, value] of fieldsByName(location.node)) {
    if (!PREFIXED_ADDRESS_FIELD.test(name) || NOT_CONTACTED.test(name)) continue;
    for (const prefix of namePrefixes(name)) addToGroup(addresses, prefix, value);
  }
  return new Map([...addresses].map(([prefix, nodes]) => [prefix, resolveHosts(nodes, location)]));
});

const ifAny = (hosts: string[] | undefined): string[] | undefined => (hosts?.length ? hosts : undefined);

function hostsBeside(at: Location): string[] {
  return resolveHosts(
    [...fieldsByName(at.node)].flatMap(([name, value]) => (ADDRESS_FIELD.test(name) ? [value] : [])),
    at,
  );
}

function hostsNamedLike(name: string, parent: Location): string[] | undefined {
  const hosts = hostsByPrefix(parent);
  return hosts.size > 0
    ? namePrefixes(name)
        .map((prefix) => hosts.get(prefix))
        .find(ifAny)
    : undefined;
}

/** Returns the function that tells to which hosts the credential at a location is sent. */
export function destinationFinder(format: RiskFormat): (location: Location) => string[] {
  function byFormat(at: Location): string[] | undefined {
    const found = formatAt(at.parent?.node, format).destination?.(at);
    return found ? ifAny(resolveHosts(Array.isArray(found) ? found : [found], at)) : undefined;
  }
  // A key goes to the address beside it, or from a list of headers to the address beside that list.
  const around: (at: Location) => string[] | undefined = remembered(
    (at: Location) =>
      byFormat(at) ?? ifAny(hostsBeside(at)) ?? (at.parent && !isConfigRoot(at) ? around(at.parent) : undefined),
  );
  return (location) => {
    const { node, name = "", parent } = location;
    const own = addressIn("", node);
    if (own || !parent) return own ? [own.host] : [];
    const hosts = byFormat(location) ?? hostsNamedLike(name, parent) ?? around(parent);
    return hosts ?? resolveHosts([VENDOR_HOSTS.get(splitWords(name)[0] ?? "")], location);
  };
}
