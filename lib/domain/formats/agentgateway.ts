import { identifyBy } from "@/lib/domain/document/format";
import { patterns } from "@/lib/domain/document/path-patterns";
import { textAt, type MapNode, type Node } from "@/lib/domain/document/tree";
import { AGENTGATEWAY_CHECKS } from "@/lib/domain/findings/agentgateway/checks";
import { fieldShape, ROOT_SHAPE } from "@/lib/domain/findings/agentgateway/vocabulary";
import { agentgatewayOverview } from "@/lib/domain/overview/agentgateway";
import { agentgatewayDestination, keyFile, providerName } from "@/lib/domain/risks/agentgateway/destination";
import { AGENTGATEWAY_RULES } from "@/lib/domain/risks/agentgateway/rules";
import { fieldAt, fieldsByName, listItems } from "@/lib/domain/risks/lookups";
import { agentgatewayRouting } from "@/lib/domain/routing/agentgateway";
import type { Format } from "./format";
import { section } from "./open-schema";

const GUARD_KINDS = [
  "regex",
  "webhook",
  "openAIModeration",
  "bedrockGuardrails",
  "googleModelArmor",
  "azureContentSafety",
];

const firstOf = (node: Node | undefined, names: string[]): string | undefined =>
  names.find((name) => fieldAt(node, name));
const anyHas = (nodes: Iterable<Node>, ...names: string[]): boolean => [...nodes].some((node) => firstOf(node, names));

/** Other programs have an `llm` or an `mcp` too, so it takes one of its own forms, among keys that are mostly its own. */
function isConfig(node: MapNode): boolean {
  const models = listItems(fieldAt(node, "llm", "models"));
  const hasOwnForm =
    anyHas(listItems(fieldAt(node, "binds")), "listeners", "port") ||
    (anyHas(models, "provider") &&
      (anyHas(models, "params") || firstOf(fieldAt(node, "llm"), ["port", "gateways", "providers"]))) ||
    anyHas(listItems(fieldAt(node, "mcp", "targets")), "stdio", "mcp", "sse", "openapi") ||
    (anyHas(fieldsByName(fieldAt(node, "gateways")).values(), "port") &&
      firstOf(node, ["routes", "tcpRoutes", "llm", "mcp", "ui"])) ||
    firstOf(fieldAt(node, "config"), ["adminAddr", "readinessAddr", "statsAddr"]) ||
    fieldAt(node, "frontendPolicies");
  if (!hasOwnForm) return false;
  const names = [...fieldsByName(node).keys()];
  return names.filter((name) => fieldShape(ROOT_SHAPE, name)).length * 2 >= names.length;
}

function identify(item: Node): string | undefined {
  return (
    identifyBy("name", "host", "backend", "issuer", "model", "builtin")(item) ??
    ["name", "ai", "service", "metadata"].map((holder) => textAt(item, holder, "name")).find(Boolean) ??
    (fieldAt(item, "listeners") && textAt(item, "port")) ??
    firstOf(item, GUARD_KINDS)
  );
}

/** What stays the same when a model is renamed, a bind gets another port, or a route has no name. */
function likeness(item: Node): string | undefined {
  const provider = providerName(fieldAt(item, "provider"));
  if (provider) return `${provider} ${textAt(item, "params", "model") ?? ""}`;
  const backends = listItems(fieldAt(item, "backends"));
  if (backends.length > 0) return backends.map((backend) => identify(backend) ?? "backend").join(" ");
  if (fieldAt(item, "fillInterval")) return textAt(item, "type") ?? "requests";
  return firstOf(item, ["listeners", "routes", "tcpRoutes"]);
}

export const agentgateway: Format = {
  syntax: "yaml-or-json",
  schema: section(),
  typicalFields: [],
  isConfig,
  secrets: {
    places: patterns(
      "config.session.key",
      // An inline key set may hold a shared or a private key.
      ...["jwtAuth", "jwtAuth.providers[*]", "mcpAuthentication", "oidc"].map((policy) => `${policy}.jwks`),
      ...["k", "d", "p", "q", "dp", "dq", "qi"].map((part) => `jwks.keys[*].${part}`),
      "backendAuth.credentials[*].key",
      "auth.credentials[*].key",
    ),
    freelyNamed: patterns("modelAliases.*"),
    references: [],
  },
  identify,
  stableId: identifyBy("id"),
  likeness,
  unorderedLists: patterns("allowOrigins", "allowHeaders", "allowMethods", "audiences", "allowedModels", "hostnames"),
  caveat: (root) =>
    textAt(root, "config", "storage", "mode") === "hybrid"
      ? "Only the file is governed. With hybrid storage, agentgateway also keeps changes in its own database. Set config.storage.mode to readOnly."
      : undefined,
  routing: agentgatewayRouting,
  overview: agentgatewayOverview,
  checks: AGENTGATEWAY_CHECKS,
  loadGuide: async () => (await import("@/lib/domain/hints/agentgateway")).AGENTGATEWAY_GUIDE,
  risks: AGENTGATEWAY_RULES,
  destination: agentgatewayDestination,
  impliedKey: keyFile,
};
