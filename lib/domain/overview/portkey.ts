import type { Field } from "@/lib/domain/document/field";
import { portkeyRouting } from "@/lib/domain/routing/portkey";
import { describeCredential, describeHost, joinParts, type Fact, type Overview, type Target } from "./overview";

export const PORTKEY_HEADER = {
  name: "x-portkey-config",
  variable: "PORTKEY_CONFIG",
  meaning: "the config that is delivered to you",
};

const GUARDRAIL_LISTS = {
  input_guardrails: "requests",
  before_request_hooks: "requests",
  output_guardrails: "answers",
  after_request_hooks: "answers",
};
const GUARDRAIL_OPTIONS = ["id", "type", "deny", "async", "sequential", "on_fail", "on_success"];

/** A target that overrides no model passes on the caller's. */
function describeTargets(target: Field, inherited: string): Target[] {
  const model = target.get("override_params", "model")?.text ?? inherited;
  if (target.list("targets").length > 0)
    return target.list("targets").flatMap((inner) => describeTargets(inner, model));
  const provider = target.get("provider")?.text;
  const credential = describeCredential(target.get("api_key") ?? target.get("virtual_key"));
  return [{ provider, model, host: describeHost(target.get("custom_host")?.node ?? provider), credential }];
}

const listNested = (target: Field): Field[] => [target, ...target.list("targets").flatMap(listNested)];

function nameTarget(target: Field): string {
  const names = describeTargets(target, "").map(({ provider, model }) => joinParts([provider, model], "/"));
  return target.get("name")?.text ?? (joinParts(names, " or ") || `Target ${(target.index ?? 0) + 1}`);
}

function describeGuardrails(target: Field): Fact[] {
  return Object.entries(GUARDRAIL_LISTS).flatMap(([list, checked]) =>
    target.list(list).map((guardrail) => {
      const checks = guardrail.get("checks")
        ? guardrail.list("checks").map((check) => check.get("id")?.text)
        : guardrail.fields.map(({ name = "" }) => !GUARDRAIL_OPTIONS.includes(name) && name);
      const name = guardrail.text ?? (joinParts(checks) || guardrail.get("id")?.text) ?? list;
      return { name, isOn: true, detail: `${guardrail.get("deny")?.isOn ? "Blocks" : "Checks"} ${checked}` };
    }),
  );
}

export function portkeyOverview(config: Field): Overview {
  const byName = new Map(config.list("targets").map((target) => [target.get("name")?.text, target]));
  const routed = [...portkeyRouting(config).routes].map(([name, { at }]) => {
    const target = byName.get((at.get("then") ?? at).text);
    return { name, targets: target ? describeTargets(target, name) : [] };
  });
  // Conditions on anything but the model can lead a call to any target.
  const isByModel = routed.some(({ name }) => name !== "*");
  const targets = describeTargets(config, "*").filter(({ provider, credential }) => provider ?? credential);
  const all = { name: "*", targets, note: targets.length > 0 ? undefined : "The caller names the provider" };
  const fallbacks = listNested(config).flatMap((group) => {
    const [first, ...rest] =
      group.get("strategy", "mode")?.text === "fallback" ? group.list("targets").map(nameTarget) : [];
    return first && rest.length > 0 ? [{ name: first, detail: rest.join(", then ") }] : [];
  });
  const guardrails = listNested(config).flatMap(describeGuardrails);
  return { models: isByModel ? routed : [all], fallbacks, limits: [], guardrails, header: PORTKEY_HEADER };
}
