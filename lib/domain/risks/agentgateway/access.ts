import { remembered } from "@/lib/domain/collections";
import { textAt, toJson, type Node } from "@/lib/domain/document/tree";
import {
  beyond,
  changed,
  extended,
  granted,
  listMembers,
  milder,
  narrowedBy,
  switchedOn,
  widened,
} from "@/lib/domain/risks/judges";
import { fieldAt, fieldsByName, listItems } from "@/lib/domain/risks/lookups";
import {
  access,
  atRoot,
  doubtful,
  hadParent,
  harmless,
  keepsParent,
  known,
  only,
  under,
  watched,
  type Judge,
  type Pair,
  type RiskRule,
} from "@/lib/domain/risks/rules";

const AUTHENTICATION = "jwtAuth apiKey basicAuth oidc mcpAuthentication extAuthz networkExtAuthz";
const AUTHORIZATION = "authorization mcpAuthorization networkAuthorization";
const GUARDS = `${AUTHENTICATION} ${AUTHORIZATION}`.split(" ");
const WRAPPERS = ["policies", "policy", "frontendPolicies", "ai"];
const MODES = ["permissive", "optional", "strict"];

export const stays = (pair: Pair): boolean => hadParent(pair) && keepsParent(pair);

/** A policy that leaves with what it protected has not been lifted. */
function holderStays({ parent }: Pair): boolean {
  return (
    !parent || parent.after !== undefined || (WRAPPERS.includes(parent.location.name ?? "") && holderStays(parent))
  );
}

export const lifted: Judge = (pair) =>
  pair.before && pair.before.kind !== "scalar" && !pair.after && holderStays(pair) && "would be removed";

/** A provider's key is called apiKey too, and a header authorization. */
export function hasGuard(holder: Node | undefined): boolean {
  return [holder, fieldAt(holder, "policies"), fieldAt(holder, "policy")].some((policies) =>
    GUARDS.some((name) => fieldAt(policies, name)?.kind === "map" && !fieldAt(policies, name, "file")),
  );
}

export const holdsGuard: (node: Node) => boolean = remembered(
  (node: Node) => hasGuard(node) || [...fieldsByName(node).values(), ...listItems(node)].some(holdsGuard),
);
export const isGuardedAbove = ({ parent }: Pair): boolean =>
  parent !== undefined && (hasGuard(parent.after) || isGuardedAbove(parent));

/** A second way in does the same as lifting the first one's policy, and so does a renamed route that drops it. */
const opensBesideGuarded: Judge = (pair) =>
  !pair.before &&
  pair.after &&
  pair.parent?.before &&
  holdsGuard(pair.parent.before) &&
  !holdsGuard(pair.after) &&
  !isGuardedAbove(pair) &&
  "would be new and ask for no credential, unlike what is beside it";

/** A bare expression allows. */
function listRules(rules: Node | undefined, kind: string): string[] {
  return listItems(rules).flatMap((rule) => textAt(rule, kind) ?? (kind === "allow" ? textAt(rule) : undefined) ?? []);
}

/** With no allow rule, whoever is not denied gets in. */
const rulesLoosened: Judge = ({ before, after }) => {
  const [old, next] = [listRules(before, "allow"), listRules(after, "allow")];
  return (
    beyond("would no longer deny", listRules(before, "deny"), listRules(after, "deny")) ||
    beyond("would no longer require", listRules(before, "require"), listRules(after, "require")) ||
    (old.length > 0 && (next.length === 0 ? "would allow everyone" : beyond("would also allow", next, old)))
  );
};

export const differs: Judge = ({ before, after }) =>
  before && after && JSON.stringify(toJson(before)) !== JSON.stringify(toJson(after)) && "would be changed";

export const failsOpen: Judge = ({ after }) =>
  /^(?:allow|failOpen)$/i.test(textAt(after) ?? "") && "would let calls through when it fails";

/** For a policy that holds only where a condition does. */
export const madeConditional: Judge = (pair) => (pair.before ? changed(pair) : pair.after && "would be set");

const isLocal = (node: Node | undefined): boolean =>
  /^(?:localhost|127\.|\[::1\]|unix:|off$)/.test(textAt(node) ?? "localhost");
const requiredClaims = (options: Node | undefined): string[] =>
  fieldAt(options, "requiredClaims") ? listMembers(fieldAt(options, "requiredClaims")) : ["exp"];

export const ACCESS_RULES: RiskRule[] = [
  access(
    `${AUTHENTICATION} ${AUTHORIZATION} csrf`,
    "The policy {field}",
    only(({ before }) => !fieldAt(before, "file"), lifted),
  ),
  access(
    "policies[*]",
    "The policy {owner}",
    only(({ before }) => hasGuard(before), lifted),
  ),
  access(
    "policies[*].target",
    "What the policy {owner} protects",
    only(({ parent }) => hasGuard(parent?.before), differs),
  ),
  access("binds[*] listeners[*] routes[*]", "A way into the gateway", opensBesideGuarded),
  ...atRoot(access("llm mcp ui binds routes", "The section {field}", opensBesideGuarded)),
  access("gateways.*", "The gateway {field}", opensBesideGuarded),
  access("llm.gateways mcp.gateways routes[*].gateways ui.gateways", "The gateways of {owner}", only(stays, extended)),
  access(
    "jwtAuth.mode apiKey.mode basicAuth.mode",
    "The mode of authentication",
    only(stays, milder(MODES, "optional")),
  ),
  access("mcpAuthentication.mode", "The mode of authentication", only(stays, milder(MODES, "strict"))),
  ...under(
    "jwtAuth mcpAuthentication oidc",
    access("issuer", "The trusted issuer", changed),
    access("jwks discovery", "The keys that tokens are checked with", differs),
    access("audiences", "The audiences of tokens", only(stays, widened)),
    access(
      "providers",
      "The trusted issuers",
      only(stays, (pair) => {
        const issuers = (side: Node | undefined): string[] =>
          [side, ...listItems(fieldAt(side, "providers"))].flatMap((one) => textAt(one, "issuer") ?? []);
        return beyond("would also include", issuers(pair.parent?.after), issuers(pair.parent?.before));
      }),
    ),
    access(
      "jwtValidationOptions",
      "A token",
      only(stays, ({ before, after }) => beyond("would no longer need", requiredClaims(before), requiredClaims(after))),
    ),
  ),
  // An empty list allows no model, and a missing one every model.
  access(
    "keys[*].allowedModels",
    "The models of a key",
    only(stays, (pair) => (pair.after ? granted("*")(pair) : pair.before && "would no longer be limited")),
  ),
  { ...doubtful("apiKey.keys[*]"), applies: (pair) => !pair.before && hadParent(pair) },
  { ...doubtful("keys[*].metadata basicAuth.htpasswd"), applies: stays },
  known("apiKey.keys[*] apiKey.keys providers[*]"),
  access(AUTHORIZATION.replace(/\w+/g, "$&.rules"), "The authorization rules", only(stays, rulesLoosened)),
  ...under(AUTHORIZATION, harmless("rules[*]")),
  ...under(
    "extAuthz networkExtAuthz",
    access("failureMode", "The authorization service", only(stays, failsOpen)),
    access("host backend service", "The authorization service", differs),
    access("conditional", "The authorization services", only(stays, narrowedBy("host", "backend"))),
    access("condition", "The condition for asking the authorization service", only(stays, madeConditional)),
  ),
  access("cors.allowOrigins csrf.additionalOrigins", "The allowed origins", granted()),
  access("cors.allowCredentials", "Sending credentials from other origins", switchedOn()),
  access("models[*].visibility", "The model {owner}", only(stays, milder(["public", "internal"], "public"))),
  access(
    "tls.root",
    "The check of callers' certificates",
    (pair) =>
      stays(pair) &&
      fieldAt(pair.parent?.before, "cert") &&
      pair.before &&
      (pair.after ? changed(pair) : "would be removed"),
  ),
  access(
    "config.adminAddr",
    "The admin interface",
    ({ before, after }) => isLocal(before) && !isLocal(after) && "would be reachable from other hosts",
  ),
  {
    ...watched(`${AUTHENTICATION} ${AUTHORIZATION}`),
    applies: ({ before, after }) => before?.kind === "map" && after?.kind === "map" && !fieldAt(after, "file"),
  },
];
