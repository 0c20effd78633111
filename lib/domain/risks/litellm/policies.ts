import { remembered } from "@/lib/domain/collections";
import { textAt, type Node } from "@/lib/domain/document/tree";
import {
  beyond,
  changed,
  extended,
  isEmpty,
  milder,
  namesIn,
  narrowed,
  narrowedBy,
  removed,
  restricted,
  switchedOff,
} from "@/lib/domain/risks/judges";
import { fieldAt, listItems } from "@/lib/domain/risks/lookups";
import {
  doubtful,
  guardrail,
  harmless,
  known,
  only,
  under,
  watched,
  type Judge,
  type RiskRule,
} from "@/lib/domain/risks/rules";

const OUTCOMES = ["allow", "next", "modify_response", "block"];
const SELECTORS = ["teams", "keys", "models", "tags"];

const hasFullScope = (attachment: Node | undefined): boolean => textAt(attachment, "scope") === "*";

/** An attachment that selects nothing applies to every request, as one with the scope * does. */
const policiesForAll = remembered((attachments: Node) => {
  const isForAll = (item: Node): boolean =>
    hasFullScope(item) || SELECTORS.every((name) => isEmpty(fieldAt(item, name)));
  return new Set(listItems(attachments).flatMap((item) => (isForAll(item) ? [textAt(item, "policy")] : [])));
});

const reachesFewer: Judge = (pair) => {
  const { before, after, parent } = pair;
  const policy = textAt(before, "policy");
  if (!policy || (parent?.after && policiesForAll(parent.after).has(policy))) return undefined;
  if (textAt(after, "policy") !== policy) return `of ${policy} would be removed`;
  for (const name of SELECTORS) {
    const old = hasFullScope(before) ? undefined : fieldAt(before, name);
    const finding = restricted({ ...pair, before: old, after: fieldAt(after, name) });
    if (finding) return `of ${policy} to ${name} ${finding}`;
  }
  return undefined;
};

/** A request that passes a step ends the pipeline there, unless the step says next. */
function stepsReached(steps: Node | undefined): string[] {
  const last = listItems(steps).findIndex((step) => textAt(step, "on_pass") !== "next");
  return namesIn(steps, "guardrail").slice(0, last < 0 ? undefined : last + 1);
}

const stepsSkipped: Judge = ({ before, after }) =>
  beyond("would no longer reach", stepsReached(before), stepsReached(after));

export const POLICY_RULES: RiskRule[] = [
  ...under(
    "policies",
    watched("policies.* steps[*]"),
    guardrail("policies.*", "The policy {field}", removed),
    guardrail("guardrails.add", "The guardrails that a policy adds", narrowed),
    guardrail("guardrails.remove", "The guardrails that a policy takes away", extended),
    guardrail("inherit", "The policy that {owner} inherits from", changed, removed),
    guardrail("condition.model", "The models that a policy is for", restricted),
    guardrail("pipeline.mode", "The mode of a pipeline", changed),
    guardrail("pipeline.steps", "A pipeline", narrowedBy("guardrail"), stepsSkipped),
    guardrail("steps[*].on_fail steps[*].on_error", "A pipeline's {field}", milder(OUTCOMES, "block")),
    guardrail(
      "steps[*].on_pass",
      "A pipeline's {field}",
      only(({ before }) => textAt(before) !== "next", milder(OUTCOMES, "allow")),
    ),
    guardrail("steps[*].pass_data", "Handing masked text to a pipeline's next step", switchedOff()),
    known("steps[*] steps[*].guardrail"),
    harmless("modify_response_message"),
  ),
  ...under(
    "policy_attachments",
    watched("policy_attachments[*]"),
    guardrail("policy_attachments[*]", "An attachment", reachesFewer),
    known(`policy scope ${SELECTORS.join(" ")}`),
    doubtful("default priority"),
  ),
];
