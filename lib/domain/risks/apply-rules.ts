import { addToGroup, remembered } from "@/lib/domain/collections";
import { soleMarkerId } from "@/lib/domain/document/markers";
import { endsWithAny, type PathPattern } from "@/lib/domain/document/path-patterns";
import type { PathWriter } from "@/lib/domain/document/paths";
import { textAt } from "@/lib/domain/document/tree";
import { owningField } from "@/lib/domain/document/walk";
import { judgeName } from "@/lib/domain/secrets/names";
import { secondsIn } from "./periods";
import type { RiskCode, RiskSeverity, UngradedRisk } from "./risk";
import type { Pair, RiskRule } from "./rules";

const SMALL_RISE = 1.5;
const DESCRIPTION = /(?:^|_)(?:description|comments?|notes?|display_name)$/i;

/** `isForItems` says that the pattern ends in a wildcard, and so stands for each item or entry of a section. */
type Indexed = { rule: RiskRule; ending: PathPattern[]; isForItems: boolean };

/** A rule is filed under the field that its pattern ends in, or under the section whose items it is for. */
const indexByName = remembered((rules: RiskRule[]) => {
  const index = new Map<string, Indexed[]>();
  for (const rule of rules) {
    for (const pattern of rule.at) {
      const [name, section = ""] = pattern
        .map((step) => ("field" in step && step.field !== "*" ? step.field : undefined))
        .reverse();
      addToGroup(index, name ?? `${section} *`, { rule, ending: [pattern], isForItems: !name });
    }
  }
  return index;
});

function rulesAt(pair: Pair, rules: RiskRule[]): Indexed[] {
  const { location } = pair;
  const index = indexByName(rules);
  const matches = [location.name ?? "", `${location.parent?.name} *`, " *"]
    .flatMap((key) => index.get(key) ?? [])
    .filter(({ rule, ending }) => endsWithAny(location, ending) && (rule.applies?.(pair) ?? true));
  // Whoever names an entry, such as an MCP server, must not be able to pass it off as a harmless setting.
  const isEntry = matches.some(({ rule, isForItems }) => isForItems && rule.kind !== "watched");
  return matches.filter(({ rule, isForItems }) => !isEntry || isForItems || rule.kind !== "harmless");
}

function severityOfRise({ before, after }: Pair): RiskSeverity {
  const periods = secondsIn(after) / secondsIn(before);
  const rise = Math.max(periods, 1 / periods) || Number(textAt(after)) / Number(textAt(before));
  return rise > 1 && rise <= SMALL_RISE ? "low" : "medium";
}

/** A value or a departing item, and no mere rotation of a secret. */
function isSetting({ before, after, location }: Pair): boolean {
  const isRotation = soleMarkerId(textAt(before)) && soleMarkerId(textAt(after));
  if (isRotation && ["secret", "doubtful"].includes(judgeName(owningField(location)?.name ?? ""))) return false;
  return before?.kind === "scalar" || after?.kind === "scalar" || (location.index !== undefined && !after);
}

/** What a place hands down to the places inside it. */
type Scope = {
  /** Once a guardrail is said to be gone, its settings need no mention of their own. */
  silenced: RiskCode[];
  isWatched: boolean;
  isSettled: boolean;
};

const OUTERMOST: Scope = { silenced: [], isWatched: false, isSettled: false };

/** Returns the function that judges one place. It has to be given outer places first. */
export function ruleApplier(paths: PathWriter): (pair: Pair, rules: RiskRule[]) => UngradedRisk[] {
  const scopes = new WeakMap<Pair, Scope>();
  return (pair, rules) => {
    const { before, after, location, owner, parent } = pair;
    const outer = (parent && scopes.get(parent)) ?? OUTERMOST;
    scopes.set(pair, outer);
    if (outer.isSettled || (!parent && location.parent)) return [];

    const matches = rulesAt(pair, rules);
    const risks: UngradedRisk[] = [];
    const silenced = [...outer.silenced];
    for (const { rule } of matches) {
      if (rule.kind !== "judged" || silenced.includes(rule.code)) continue;
      const { code, subject, judge } = rule;
      const finding = judge(pair);
      if (!finding) continue;
      const about = subject.replace("{owner}", () => owner).replace("{field}", () => location.name ?? "");
      const severity = code === "limit_raised" ? severityOfRise(pair) : undefined;
      risks.push({ code, severity, path: paths.pathOf(location), message: `${about} ${finding}` });
      silenced.push(code);
    }

    // A rule for a section's items knows of their coming and going, but not of the fields of one that stays.
    const stays = before?.kind === "map" && after?.kind === "map";
    const knowing = matches.filter(({ rule, isForItems }) => rule.kind !== "watched" && !(isForItems && stays));
    const isItem = location.index !== undefined || knowing.some(({ isForItems }) => isForItems);
    // However mild a new guardrail is, it weakens nothing.
    if (isItem && !before) silenced.push("guardrail_weakened", "unclassified");
    const isWatched =
      knowing.length === 0 &&
      (outer.isWatched || matches.some(({ rule }) => rule.kind === "watched")) &&
      !DESCRIPTION.test(location.name ?? "");
    const isSettled = (isItem && !after) || knowing.some(({ rule }) => rule.kind === "harmless");
    scopes.set(pair, { silenced, isWatched, isSettled });

    const field = isWatched && isSetting(pair) && owningField(location);
    if (field)
      risks.push({
        code: "unclassified",
        path: paths.pathOf(field),
        message: `No rule knows ${field.name}, which may bear on access or guardrails`,
      });
    return risks;
  };
}
