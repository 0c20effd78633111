import { textAt, type Node } from "@/lib/domain/document/tree";
import { added, changed, milder, removed } from "@/lib/domain/risks/judges";
import { fieldAt, listItems } from "@/lib/domain/risks/lookups";
import { guardrail, harmless, only, watched, type Judge, type RiskRule } from "@/lib/domain/risks/rules";

const denies = (toolRule: Node | undefined): boolean => textAt(fieldAt(toolRule, "decision"))?.toLowerCase() === "deny";
const toolRuleId = (toolRule: Node): string => textAt(toolRule, "id") ?? textAt(toolRule, "tool_name") ?? "";

/** For each allowing rule, how many of the counted denials come before it. */
function denialsAhead(toolRules: Node[], counted: Set<string>): Map<string, number> {
  const ahead = new Map<string, number>();
  let count = 0;
  for (const toolRule of toolRules) {
    if (!denies(toolRule)) ahead.set(toolRuleId(toolRule), count);
    else if (counted.has(toolRuleId(toolRule))) count += 1;
  }
  return ahead;
}

/** The first rule that matches decides, so an allowance that overtakes a denial can undo it. */
const allowsEarlier: Judge = ({ before, after }) => {
  const [old, next] = [listItems(before), listItems(after)];
  const oldDenials = new Set(old.filter(denies).map(toolRuleId));
  const kept = new Set(
    next.filter((toolRule) => denies(toolRule) && oldDenials.has(toolRuleId(toolRule))).map(toolRuleId),
  );
  const was = denialsAhead(old, kept);
  const overtaking = [...denialsAhead(next, kept)].find(
    ([id, count]) => !oldDenials.has(id) && count < (was.get(id) ?? kept.size),
  );
  return overtaking && `would try ${overtaking[0]} before a rule that denies`;
};

const allowsMore: Judge = ({ before, after, parent }) =>
  !before &&
  !denies(after) &&
  textAt(fieldAt(parent?.parent?.after, "default_action"))?.toLowerCase() !== "allow" &&
  "would allow more tools";

/** A condition that goes widens an allowance, and one that comes narrows a denial. */
const loosened: Judge = (pair) => changed(pair) || (denies(pair.parent?.after) ? added(pair) : removed(pair));

export const TOOL_RULES: RiskRule[] = [
  watched("rules[*]"),
  guardrail("rules", "The guardrail {owner}", allowsEarlier),
  guardrail(
    "rules[*]",
    "The rule {owner}",
    allowsMore,
    only(({ before }) => denies(before), removed),
  ),
  guardrail("default_action rules[*].decision", "The {field} of {owner}", milder(["allow", "deny"], "deny")),
  guardrail("rules[*].tool_name rules[*].tool_type", "The {field} of {owner}", loosened),
  guardrail("allowed_param_patterns", "The arguments that {owner} allows", removed),
  guardrail("allowed_param_patterns.*", "What {owner} allows in {field}", changed, removed),
  harmless("rules[*].id"),
];
