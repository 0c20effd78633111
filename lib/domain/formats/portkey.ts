import { z, type ZodType } from "zod";
import { switchAt, textAt, toJson, type Node } from "@/lib/domain/document/tree";
import { lineage } from "@/lib/domain/document/walk";
import {
  changed,
  extended,
  narrowed,
  only,
  raised,
  removed,
  rule,
  switchedOff,
  switchedOn,
  widened,
  type Pair,
} from "@/lib/domain/risks/rules";
import { identifyBy, type Format } from "./format";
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

/** A check is a field such as default.regexMatch. The guardrail's other fields are its options. */
const isCheck = ({ location }: Pair): boolean => location.name?.includes(".") ?? false;
const callsOut = (node: Node | undefined): boolean =>
  node !== undefined && JSON.stringify(toJson(node)).includes("default.webhook");

export const portkey: Format = {
  syntax: "json",
  schema: target,
  telltales: [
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
  secrets: { places: [], freelyNamed: [], references: [] },
  identify: identifyBy("id", "name", "slug"),
  likeness: (item) => {
    const provider = textAt(item, "virtual_key") ?? textAt(item, "provider");
    return (
      provider && `${provider} ${textAt(item, "custom_host") ?? ""} ${textAt(item, "override_params", "model") ?? ""}`
    );
  },
  unorderedLists: [],
  risks: [
    rule(
      "guardrail_weakened",
      each(""),
      "A guardrail",
      removed,
      only(({ before }) => before?.kind === "scalar", changed),
    ),
    rule("guardrail_weakened", each(".deny"), "Blocking by a guardrail", switchedOff()),
    rule("guardrail_weakened", each(".async"), "Running a guardrail without waiting for it", switchedOn()),
    rule("guardrail_weakened", each(".*"), "The check {field}", only(isCheck, removed)),
    rule("guardrail_weakened", each(".checks[*]"), "The check {owner}", removed),
    rule("guardrail_weakened", `${each(".*.rule")} parameters.rule`, "The pattern of a guardrail", changed),
    rule(
      "guardrail_weakened",
      `${each(".*.not")} parameters.not`,
      "The verdict of a guardrail",
      ({ before, after }) => Boolean(switchAt(before)) !== Boolean(switchAt(after)) && "would be inverted",
    ),
    rule("guardrail_weakened", `${each(".*.words")} parameters.words`, "The words of a guardrail", narrowed),
    rule("guardrail_weakened", `${each(".*.models")} parameters.models`, "The list of allowed models", widened),
    rule("guardrail_weakened", "is_enabled", "A guardrail's check", switchedOff(true)),
    rule("limit_raised", "request_timeout override_params.max_tokens", "The limit {field}", raised),
    rule("limit_raised", "rate_limits[*]", "A rate limit", removed),
    rule("limit_raised", "rate_limits[*].value", "A rate limit", raised),
    rule("auth_weakened", "forward_headers", "The callers' headers that are passed on", extended),
    rule("runs_code", "plugins_enabled", "The plugins", extended),
    rule(
      "runs_code",
      each(""),
      "A guardrail",
      ({ before, after }) => !callsOut(before) && callsOut(after) && "would hand each request to a webhook",
    ),
  ],
  destination(location) {
    // A target inherits its host from the targets around it.
    const host = [
      location,
      ...lineage(location)
        .reverse()
        .flatMap(({ parent }) => parent ?? []),
    ].find(({ node }) => textAt(node, "custom_host"));
    return textAt(location.node, "provider") && (host?.node ?? textAt(location.node, "provider"));
  },
};
