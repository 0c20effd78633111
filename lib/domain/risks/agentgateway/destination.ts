import { remembered } from "@/lib/domain/collections";
import { textAt, type Node } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import { configRoot, fieldAt, fieldsByName, listItems } from "@/lib/domain/risks/lookups";

type Address = Node | string | undefined;

const VENDOR_NAMES = new Map([
  ["togetherai", "together_ai"],
  ["fireworks", "fireworks_ai"],
]);

/** A provider is a name, or a mapping with that name as its one key. */
export function providerName(provider: Node | undefined): string | undefined {
  return (textAt(provider) ?? [...fieldsByName(provider).keys()][0])?.toLowerCase();
}

/** For a model or a provider of the llm section, and for a provider of an ai backend. */
export function providerAddress(holder: Node | undefined): Address {
  const [params, provider] = [fieldAt(holder, "params") ?? holder, fieldAt(holder, "provider")];
  const name = providerName(provider);
  const own = [fieldAt(params, "hostOverride"), fieldAt(params, "baseUrl")].find((address) => textAt(address));
  const resource = textAt(params, "azureResourceName") ?? textAt(provider, "azure", "resourceName");
  return own ?? (resource ? `the Azure resource ${resource}` : (VENDOR_NAMES.get(name ?? "") ?? name));
}

const byName = remembered((list: Node) => new Map(listItems(list).map((item) => [textAt(item, "name"), item])));
const findNamed = (list: Node | undefined, name: string | undefined): Node | undefined =>
  list && name !== undefined ? byName(list).get(name.replace(/^\//, "")) : undefined;

/** The provider that a model refers to, or else the model, which is then its own provider. */
export const resolveProvider = (model: Node, root: Node): Node =>
  findNamed(fieldAt(root, "llm", "providers"), textAt(model, "provider", "reference")) ?? model;

export function listAiProviders(backend: Node | undefined): Node[] {
  const ai = fieldAt(backend, "ai");
  const grouped = listItems(fieldAt(ai, "groups")).flatMap((group) => listItems(fieldAt(group, "providers")));
  return ai && fieldAt(ai, "provider") ? [ai] : grouped;
}

function ownAddresses(node: Node | undefined): Address[] {
  const servers = [node, ...listItems(fieldAt(node, "targets")), ...listItems(fieldAt(node, "mcp", "targets"))];
  return [
    fieldAt(node, "host"),
    textAt(node, "service", "name"),
    fieldAt(node, "dynamic") && "whichever host the caller names",
    ...listAiProviders(node).map(providerAddress),
    ...servers.flatMap((server) => ["mcp", "sse", "openapi"].map((kind) => fieldAt(server, kind, "host"))),
  ].filter(Boolean);
}

/** A backend's addresses, or those of the one that it names. Each is read once, however many routes lead to it. */
const backendAddresses = remembered((node: Node) => ownAddresses(node));

/** These credentials are the callers' or go to a service of their own, and not to the route's backends. */
const NOT_FOR_BACKENDS = ["jwtAuth", "basicAuth", "oidc", "mcpAuthentication", "tls", "env", "stdio"];

export function agentgatewayDestination(location: Location): Address[] {
  const { node, name = "" } = location;
  if (node.kind !== "map") return [];
  if (NOT_FOR_BACKENDS.includes(name) || (name === "apiKey" && fieldAt(node, "keys")))
    return [fieldAt(node, "tokenEndpoint") ?? fieldAt(node, "issuer") ?? "the gateway itself"];
  if (name === "openAIModeration") return ["openai"];
  const root = configRoot(location).node;
  if (fieldAt(node, "provider") && textAt(node, "name")) return [providerAddress(resolveProvider(node, root))];
  if (location.node === root) return [];
  // A route's key goes to each of its backends.
  return [node, ...listItems(fieldAt(node, "backends"))].flatMap((backend) =>
    backendAddresses(findNamed(fieldAt(root, "backends"), textAt(backend, "backend")) ?? backend).slice(0, 8),
  );
}

/** A key that is kept in a file is known by the file's path. */
export function keyFile({ node, name, parent }: Location): string | undefined {
  const isKey = /^(?:apiKey|key|value|clientSecret|signingKey|credential)$/.test(parent?.name ?? "");
  return name === "file" && isKey ? textAt(node) : undefined;
}
