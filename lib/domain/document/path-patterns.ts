import { stepsWithinDocument, type PathWriter } from "./paths";
import { lineage, type Location } from "./walk";

type Step = { field: string } | { item: string } | { quoted: string };

/** A path in which `[*]` stands for any list item and `*` for any field. */
export type PathPattern = Step[];

const STEP =
  /(?:^|\.)([\p{L}\p{N}_-]+|\*)|\[("(?:[^"\\]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*")\]|\[("(?:[^"\\]|\\.)*"#\d+|[^\]]+)\]/uy;

export function parsePattern(text: string): PathPattern | undefined {
  if (/^\.|\p{Cc}/u.test(text)) return undefined;
  const steps: PathPattern = [];
  for (STEP.lastIndex = 0; STEP.lastIndex < text.length;) {
    const [, field, quoted, item] = STEP.exec(text) ?? [];
    if (field) steps.push({ field });
    else if (quoted) steps.push({ quoted: JSON.parse(quoted) as string });
    else if (item) steps.push({ item });
    else return undefined;
  }
  return steps.length > 0 ? steps : undefined;
}

export function patterns(...texts: string[]): PathPattern[] {
  return texts.map((text) => {
    const pattern = parsePattern(text);
    if (!pattern) throw new Error(`Not a path pattern: ${text}`);
    return pattern;
  });
}

function matchesStep(step: Step, location: Location | undefined, paths?: PathWriter): boolean {
  if (!location) return false;
  const { name, index } = location;
  if ("field" in step) return name !== undefined && (step.field === "*" || step.field === name);
  if ("quoted" in step) return step.quoted === (index === undefined ? name : paths?.identityOf(location.node));
  return (
    index !== undefined && (step.item === "*" || step.item === String(index) || step.item === paths?.labelOf(location))
  );
}

/** Whether the location's path ends with one of the patterns, so that a config nested in a Helm chart still matches. */
export function endsWithAny(location: Location, candidates: PathPattern[]): boolean {
  return candidates.some((pattern) => {
    let current: Location | undefined = location;
    for (let at = pattern.length - 1; at >= 0; at -= 1, current = current?.parent) {
      const step = pattern[at];
      if (!step || !matchesStep(step, current)) return false;
    }
    return true;
  });
}

/** Whether the location is at or below one of the patterns, read from the root. */
export function isWithinAny(location: Location, candidates: PathPattern[], paths: PathWriter): boolean {
  if (candidates.length === 0) return false;
  return [lineage(location), stepsWithinDocument(location)].some((steps) =>
    candidates.some((pattern) => pattern.every((step, at) => matchesStep(step, steps[at], paths))),
  );
}
