import { remembered } from "@/lib/domain/collections";
import type { Node } from "@/lib/domain/document/tree";
import { beyond, listMembers } from "@/lib/domain/risks/judges";
import { fieldAt } from "@/lib/domain/risks/lookups";
import { guardrail, type Judge, type RiskRule } from "@/lib/domain/risks/rules";

/** More than LiteLLM has. The bound keeps a long list that many tags inherit from taking quadratic time. */
const MAX_MODES = 16;

const distinctModes = remembered((node: Node) => [...new Set(listMembers(node))].slice(0, MAX_MODES));

function modesIn(node: Node | undefined): string[] {
  const modes = node?.kind === "map" ? fieldAt(node, "default") : node;
  return modes ? distinctModes(modes) : [];
}

/** Logging stops nothing, and a check before the call does all that one during the call does. */
function modesLost(before: Node | undefined, after: Node | undefined): string | false {
  const modes = modesIn(after);
  const covered = [...modes, "logging_only", ...modes.map((mode) => mode.replace(/^pre_/, "during_"))];
  return beyond("would no longer include", modesIn(before), covered);
}

/** A tag without modes of its own has the guardrail's. */
const tagModesLost: Judge = ({ before, after, parent }) =>
  modesLost(before ?? parent?.parent?.before, after ?? parent?.parent?.after);

export const MODE_RULES: RiskRule[] = [
  guardrail("litellm_params.mode", "The modes of {owner}", ({ before, after }) => modesLost(before, after)),
  guardrail("mode.tags.*", "The modes of {owner} for {field}", tagModesLost),
];
