import type { Field } from "@/lib/domain/document/field";
import { error, warning, type Faults } from "@/lib/domain/findings/finding";
import { plain } from "./reading";

/** A config travels in one header, which holds no more. */
const MAX_PATTERN_LENGTH = 16_000;

/** Compiling only parses: the pattern is never run. */
function compiles(source: string, flags?: string): boolean {
  try {
    return new RegExp(source, flags) instanceof RegExp;
  } catch {
    return false;
  }
}

/** Only `default.regexReplace` takes a pattern in the form `/pattern/flags`. */
export function* pattern(at: Field | undefined, effect: string, takesSlashes = false): Faults {
  const text = plain(at);
  if (!at || text === undefined || text.length > MAX_PATTERN_LENGTH) return;
  const [, inner, flags] = /^\/(.+)\/([gimsuyd]*)$/.exec(text) ?? [];
  if (!(takesSlashes && inner ? compiles(inner, flags) : compiles(text))) {
    const advice = /\(\?(?:[imsx]+\)|P<)/.test(text)
      ? "JavaScript has no `(?i)` or `(?P<name>`."
      : "Correct its syntax.";
    yield error(
      "invalid_pattern",
      at,
      `This pattern is not a valid JavaScript regular expression, so ${effect}. ${advice}`,
    );
  } else if (!takesSlashes && inner && (flags || /^\^|\\[bdsw]|\$$/.test(inner))) {
    const message =
      "Portkey takes the slashes and flags around this pattern for text to find, so it will hardly ever match. Leave them off.";
    yield warning("invalid_pattern", at, message);
  }
}
