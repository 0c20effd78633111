import type { Field } from "@/lib/domain/document/field";
import { error, type Faults } from "@/lib/domain/findings/finding";
import { called, entries, governed, plain, read } from "./reading";

const CLOSERS = new Map(Object.entries({ "(": ")", "[": "]", "{": "}" }));
const TEXT_OR_COMMENT = /"(?:[^"\\]|\\[^])*("?)|'(?:[^'\\]|\\[^])*('?)|\/\/.*/g;
const MAX_EXPRESSION_LENGTH = 10_000;

/** The slips that no CEL parser takes. Names and types are not judged, since releases add variables. */
function celProblem(source: string): string | undefined {
  // Raw and triple-quoted text follow other rules.
  if (source.length > MAX_EXPRESSION_LENGTH || /\b[rR]["']|'''|"""/.test(source)) return undefined;
  for (const [, double, single] of source.matchAll(TEXT_OR_COMMENT))
    if (double === "" || single === "") return "a quote is not closed";
  const code = source.replace(TEXT_OR_COMMENT, (text) => (text.startsWith("/") ? "" : "0"));
  const open: string[] = [];
  for (const character of code) {
    const closer = CLOSERS.get(character);
    if (closer) open.push(closer);
    else if (")]}".includes(character) && open.pop() !== character) return "its brackets do not pair up";
  }
  if (open.length > 0) return "its brackets do not pair up";
  if (/(?<![=!<>])=(?!=)|[=!]==/.test(code)) return "CEL compares with `==` and `!=`";
  if (/(?<!&)&(?!&)|(?<!\|)\|(?!\|)|[\w)\]] (?:and|or) /i.test(code)) return "CEL joins conditions with `&&` and `||`";
  return /[&|=<>!.]$/.test(code.trimEnd()) ? "it ends in an operator" : undefined;
}

export function* conditions(config: Field): Faults {
  const rules = [...governed(config, "routing_rules"), ...entries(config, "guardrails_config", "guardrail_rules")];
  for (const rule of rules) {
    const at = read(rule, "cel_expression");
    const problem = celProblem(plain(at) ?? "");
    if (at && problem)
      yield error(
        "invalid_pattern",
        at,
        `Bifrost cannot compile the condition of ${called("rule", rule)}, so the rule will never apply: ${problem}. Correct it.`,
      );
  }
}
