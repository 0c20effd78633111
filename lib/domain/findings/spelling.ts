import { distance } from "fastest-levenshtein";
import { quote } from "./finding";

const MAX_NAME_LENGTH = 100;
/** A file of thousands of wrong names must not take quadratic time. Those past the first few get no suggestion. */
const MAX_COMPARISONS = 500_000;

/** Case and separators are the commonest slips, and never tell two real names apart. */
const letters = (name: string): string => name.toLowerCase().replace(/[-_. ]/g, "");
const sorted = (word: string): string => [...word].sort().join("");

/** How many slips of the hand lie between two words, where swapping two letters is one. */
function countTypos(one: string, other: string): number {
  const edits = distance(one, other);
  return edits === 2 && one.length === other.length && sorted(one) === sorted(other) ? 1 : edits;
}

/** The known name that a wrong one most likely stands for, if any is close enough to be worth saying. */
export function closest(name: string, known: Iterable<string>): string | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined;
  const word = letters(name);
  let allowed = word.length >= 10 ? 2 : word.length >= 3 ? 1 : 0;
  let best: string | undefined;
  for (const candidate of known) {
    if (candidate === name || Math.abs(candidate.length - name.length) > 6) continue;
    const count = countTypos(word, letters(candidate));
    if (count > allowed) continue;
    best = candidate;
    allowed = count - 1;
  }
  return best;
}

/** `closest`, for the names that a config defines itself, of which there can be very many. */
export function closestAmong(known: ReadonlySet<string>): (name: string) => string | undefined {
  let budget = MAX_COMPARISONS;
  return (name) => ((budget -= known.size) < 0 ? undefined : closest(name, known));
}

/** The sentence that ends a message: the suggestion if there is one, and otherwise the advice. */
export function didYouMean(suggestion: string | undefined, advice: string): string {
  return suggestion === undefined ? advice : `Did you mean ${quote(suggestion)}?`;
}
