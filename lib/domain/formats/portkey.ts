import { z, type ZodType } from "zod";
import { identifyBy } from "@/lib/domain/document/format";
import { switchAt, textAt, type Node } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import { PORTKEY_CHECKS } from "@/lib/domain/findings/portkey/checks";
import { HOOK_KEYS } from "@/lib/domain/findings/portkey/guardrails";
import { portkeyOverview } from "@/lib/domain/overview/portkey";
import {
  changed,
  extended,
  milder,
  narrowed,
  raised,
  removed,
  switchedOff,
  switchedOn,
  widened,
} from "@/lib/domain/risks/judges";
import { configRoot, fieldsByName } from "@/lib/domain/risks/lookups";
import { access, code, guardrail, limit, only, type Judge, type Pair } from "@/lib/domain/risks/rules";
import { portkeyRouting } from "@/lib/domain/routing/portkey";
import type { Format } from "./format";
import { listOf, section, single } from "./open-schema";

const target: ZodType = z.lazy(() =>
  section({
    provider: single,
    api_key: single,
    custom_host: single,
    strategy: section({ mode: z.string() }),
    targets: listOf(target),
    override_params: section(),
    retry: section(),
    input_guardrails: z.array(z.unknown()),
    output_guardrails: z.array(z.unknown()),
    integrations: listOf(section()),
  }),
);

const GUARDRAILS = ["input_guardrails", "output_guardrails", "before_request_hooks", "after_request_hooks"];
const each = (ending: string): string => GUARDRAILS.map((list) => `${list}[*]${ending}`).join(" ");

const parameter = (name: string): string => `${each(`.*.${name}`)} parameters.${name}`;

/** Portkey takes every other field of a guardrail for a check, such as default.regexMatch. */
const checkRemoved: Judge = ({ before, after, location }) =>
  before?.kind === "map" && !after && !HOOK_KEYS.includes(location.name ?? "") && "would be removed";

/** With the operator any, or without not, a list names what passes. Otherwise it names what is stopped or required. */
const wordsPass = ({ parent }: Pair): boolean => textAt(parent?.before, "operator") === "any";
const modelsPass = ({ parent }: Pair): boolean => !switchAt(parent?.before, "not");
const loosened =
  (passes: (pair: Pair) => boolean): Judge =>
  (pair) =>
    passes(pair) ? widened(pair) : narrowed(pair);

/** A target inherits its host from the targets around it. */
function customHost(location: Location, root: Location): Node | undefined {
  const host = fieldsByName(location.node).get("custom_host") ?? fieldsByName(location.node).get("customHost");
  if (textAt(host)) return host;
  return location === root ? undefined : location.parent && customHost(location.parent, root);
}

export const portkey: Format = {
  syntax: "json",
  schema: target,
  typicalFields: [
    "strategy",
    "targets",
    "provider",
    "virtual_key",
    "retry",
    "input_guardrails",
    "output_guardrails",
    "plugins_enabled",
    "integrations",
  ],
  isConfig: (node) =>
    (textAt(node, "strategy", "mode") !== undefined && fieldsByName(node).get("targets")?.kind === "list") ||
    GUARDRAILS.some((name) => fieldsByName(node).get(name)?.kind === "list"),
  secrets: { places: [], freelyNamed: [], references: [] },
  identify: identifyBy("id", "name", "slug"),
  likeness: (item) => {
    const provider = textAt(item, "virtual_key") ?? textAt(item, "provider");
    return (
      provider && `${provider} ${textAt(item, "custom_host") ?? ""} ${textAt(item, "override_params", "model") ?? ""}`
    );
  },
  unorderedLists: [],
  routing: portkeyRouting,
  overview: portkeyOverview,
  checks: PORTKEY_CHECKS,
  loadGuide: async () => (await import("@/lib/domain/hints/portkey")).PORTKEY_GUIDE,
  risks: [
    guardrail(
      each(""),
      "A guardrail",
      removed,
      only(({ before }) => before?.kind === "scalar", changed),
    ),
    guardrail(each(".deny"), "Blocking by a guardrail", switchedOff()),
    guardrail(each(".async"), "Running a guardrail without waiting for it", switchedOn()),
    guardrail(each(".*"), "The check {field}", checkRemoved),
    guardrail(each(".checks[*]"), "The check {owner}", removed),
    guardrail(parameter("rule"), "The pattern of a guardrail", changed),
    guardrail(
      parameter("not"),
      "The verdict of a guardrail",
      ({ before, after }) => Boolean(switchAt(before)) !== Boolean(switchAt(after)) && "would be inverted",
    ),
    guardrail(parameter("operator"), "The operator of a guardrail", changed),
    guardrail(parameter("words"), "The words of a guardrail", loosened(wordsPass)),
    guardrail(parameter("models"), "The models of a guardrail", loosened(modelsPass)),
    guardrail(parameter("failOnError"), "Failing a check that cannot be made", switchedOff()),
    guardrail(`${each(".*.is_enabled")} checks[*].is_enabled`, "A guardrail's check", switchedOff(true)),
    limit("request_timeout override_params.max_tokens", "The limit {field}", raised),
    limit("rate_limits[*]", "A rate limit", removed),
    limit("rate_limits[*].value", "A rate limit", raised),
    limit("rate_limits[*].unit", "The unit of a rate limit", milder(["rpm", "rph", "rpd", "rpw"], "")),
    access("forward_headers", "The callers' headers that are passed on", extended),
    code("plugins_enabled", "The plugins", extended),
    code(
      parameter("webhookURL"),
      "A guardrail",
      ({ before, after }) => !before && after && "would hand what it checks to a webhook",
    ),
  ],
  destination(location) {
    const provider = textAt(location.node, "provider");
    return provider && (customHost(location, configRoot(location)) ?? provider);
  },
};
