import { remembered } from "@/lib/domain/collections";
import { textAt, type Node } from "@/lib/domain/document/tree";
import { beyond } from "@/lib/domain/risks/judges";
import { fieldAt, fieldsByName, listItems } from "@/lib/domain/risks/lookups";
import { access, guardrail, rootPair, rule, type Judge, type Pair, type RiskRule } from "@/lib/domain/risks/rules";
import { judgeName } from "@/lib/domain/secrets/names";
import { hasGuard, holdsGuard, isGuardedAbove } from "./access";

const partsOf = (node: Node): Node[] => [...fieldsByName(node).values(), ...listItems(node)];

const holdsGuardrail: (node: Node) => boolean = remembered(
  (node: Node) =>
    Boolean(fieldAt(node, "guardrails") ?? fieldAt(node, "promptGuard")) || partsOf(node).some(holdsGuardrail),
);

/** In these modes a call is forwarded unread. */
const skipsGuardrails: Judge = (pair) => {
  const [mode = "", config] = [textAt(pair.after), rootPair(pair).after];
  const isUnread = /^(?:passthrough|opaque|detect)$/.test(mode) && mode !== textAt(pair.before);
  return isUnread && config && holdsGuardrail(config) && `would be forwarded as ${mode}, past the guardrails`;
};

const promptGuardOf = (holder: Node | undefined): Node | undefined => fieldAt(holder, "policies", "ai", "promptGuard");
const hasPromptGuardAbove = ({ parent }: Pair): boolean =>
  parent !== undefined && (promptGuardOf(parent.after) !== undefined || hasPromptGuardAbove(parent));

/** The two are not merged: the backend's wins. */
const replacesPromptGuard: Judge = (pair) =>
  promptGuardOf(pair.after) &&
  !promptGuardOf(pair.before) &&
  hasPromptGuardAbove(pair) &&
  "would have a prompt guard that replaces its route's";

const servesModelsOrTools = (backend: Node | undefined): boolean =>
  Boolean(fieldAt(backend, "ai") ?? fieldAt(backend, "mcp"));

const joinsOpenRoute: Judge = (pair) => {
  const [route, config] = [pair.parent?.parent, rootPair(pair).before];
  const isNew = route?.before && servesModelsOrTools(pair.after) && !servesModelsOrTools(pair.before);
  return (
    isNew &&
    config &&
    holdsGuard(config) &&
    !hasGuard(pair.after) &&
    !isGuardedAbove(pair) &&
    "would be reachable through a route that asks for no credential"
  );
};

const upstreamOf = (model: Node): string | undefined => textAt(model, "params", "model") ?? textAt(model, "name");
const listGuardedUpstreams = remembered((models: Node) => new Set(listItems(models).filter(hasGuard).map(upstreamOf)));

const copiesGuardedModel: Judge = ({ before, after, parent }) =>
  !before &&
  after &&
  parent?.before &&
  !hasGuard(after) &&
  listGuardedUpstreams(parent.before).has(upstreamOf(after)) &&
  "would serve a restricted model without its authorization";

/** agentgateway fills in variables anywhere in the file, also within a longer text. */
const listSecretVariables: (node: Node) => string[] = remembered((node: Node) => [
  ...new Set([
    ...[...(textAt(node) ?? "").matchAll(/\$\{?([A-Za-z_]\w*)/g)].flatMap(([, name = ""]) =>
      judgeName(name) === "secret" ? name : [],
    ),
    ...partsOf(node).flatMap(listSecretVariables),
  ]),
]);
const variablesIn = (node: Node | undefined): string[] => (node ? listSecretVariables(node) : []);

const revealsVariable: Judge = ({ before, after }) =>
  beyond("would show callers", variablesIn(after), variablesIn(before));

/** A variable that the config did not use before is a new key, and not a diverted one. */
const divertsVariable: Judge = (pair) => {
  const known = new Set(variablesIn(rootPair(pair).before));
  const used = variablesIn(pair.after).filter((name) => known.has(name));
  return pair.parent?.parent?.before && beyond("would send on", used, variablesIn(pair.before));
};

/** Changes that leave a policy as it is, and lead around it. */
export const BYPASS_RULES: RiskRule[] = [
  guardrail("models[*].passthrough", "Calls to {owner}", skipsGuardrails),
  guardrail("ai.routes.*", "Calls to {field}", skipsGuardrails),
  guardrail("backends[*]", "The backend {owner}", replacesPromptGuard),
  access("routes[*].backends[*]", "The backend {owner}", joinsOpenRoute),
  access("llm.models[*]", "The model {owner}", copiesGuardedModel),
  rule(
    "secret_redirected",
    "directResponse responseHeaderModifier responseHeaders requestRedirect",
    "The policy {field}",
    revealsVariable,
  ),
  rule("secret_redirected", "requestHeaderModifier urlRewrite transformations", "The policy {field}", divertsVariable),
];
