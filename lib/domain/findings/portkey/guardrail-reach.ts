import type { Field } from "@/lib/domain/document/field";
import { toJson } from "@/lib/domain/document/tree";
import { warning, type Faults } from "@/lib/domain/findings/finding";
import { mappingsIn, readMode, read } from "./reading";

const SIDES = [
  ["input_guardrails", "before_request_hooks", "input_mutators"],
  ["output_guardrails", "after_request_hooks", "output_mutators"],
];
const DENIED = "446";

const serialize = (guardrail: Field): string => JSON.stringify(toJson(guardrail.node));
const guardrailLists = (target: Field, side: string[]): Field[] => side.flatMap((name) => read(target, name) ?? []);

/** Whether every request that reaches a target meets some guardrail of its own, or of a target below it. */
function isGuarded(target: Field, side: string[]): boolean {
  const inner = mappingsIn(target, "targets");
  const hasOwn = guardrailLists(target, side).some((list) => list.items.length > 0);
  return hasOwn || (inner.length > 0 && inner.every((one) => isGuarded(one, side)));
}

function* walk(group: Field, side: string[], inherited: Set<string>, fallsThrough: boolean): Faults {
  const lists = guardrailLists(group, side);
  const own = lists.flatMap((list) => list.items);
  const contents = new Set(own.map(serialize));
  // An empty list is how a target opts out on purpose.
  if (lists[0] && own.length > 0 && [...contents].filter((one) => inherited.has(one)).length < inherited.size) {
    const message =
      "A target's own guardrails replace those around it, so Portkey will not run the outer ones here. Repeat them in this list.";
    yield warning("no_effect", lists[0], message);
  }
  for (const guardrail of fallsThrough ? own : []) {
    if (!guardrail.get("deny")?.isOn || inherited.has(serialize(guardrail))) continue;
    const message =
      "When this guardrail denies a request, Portkey falls back to the next target, which will serve it. Move the guardrail up, beside `strategy`.";
    yield warning("no_effect", guardrail, message);
  }
  const codes = read(group, "strategy", "on_status_codes");
  const retriesDenied = readMode(group) === "fallback" && (!codes || codes.items.some((code) => code.text === DENIED));
  let hasOpenFallback = false;
  for (const target of mappingsIn(group, "targets").toReversed()) {
    yield* walk(target, side, lists.length > 0 ? contents : inherited, fallsThrough || hasOpenFallback);
    hasOpenFallback ||= retriesDenied && !isGuarded(target, side);
  }
}

/** Guardrails that are well formed, but stand where requests get round them. */
export function* guardrailReach(config: Field): Faults {
  for (const side of SIDES) yield* walk(config, side, new Set(), false);
}
