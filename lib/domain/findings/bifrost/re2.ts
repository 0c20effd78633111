const MAX_REPEATS = 1000;

/** One token each: quoted text, an escape, the start of a class or a group, a repeat, or any other character. */
const TOKEN =
  /\\Q[^]*?(?:\\E|$)|\\(?:[pPx]\{[\w^]{1,40}\}|[1-7][0-7]|x[\da-fA-F]{2}|[^]?)|\[\^?\]?|\((?:\?(?:P?<\w{1,100}>|[imsU-]{0,9}[:)]|<?[^]?))?|(?:[*+?]|\{\d{1,9}(?:,\d{0,9})?\})\??|[^]/uy;
const CLASS_TOKEN = /\[:\^?[a-z]{1,8}:\]|\\(?:[pPx]\{[\w^]{1,40}\}|[1-7][0-7]|x[\da-fA-F]{2}|[^]?)|[^]/uy;

function tokenAt(pattern: RegExp, source: string, offset: number): string {
  pattern.lastIndex = offset;
  return pattern.exec(source)?.[0] ?? "";
}

function escapeProblem(token: string): string | undefined {
  if (token === "\\") return "ends in a backslash";
  if (/^\\[1-9kg]$/.test(token)) return "has a backreference";
  return /^\\[a-zA-Z]$/.test(token) && !/[aftnrvdDsSwWbBAzpP]/.test(token) ? "has an unknown escape" : undefined;
}

/** Where a character class ends, or what is wrong with it. */
function classEnd(source: string, start: number): number | string {
  let offset = start;
  while (offset < source.length) {
    const low = tokenAt(CLASS_TOKEN, source, offset);
    offset += low.length;
    if (low === "]") return offset;
    const isRange = source[offset] === "-" && source[offset + 1] !== "]" && !/^(?:\\[dDsSwWpP]|\[:)/.test(low);
    const high = isRange ? tokenAt(CLASS_TOKEN, source, offset + 1) : "";
    if (isRange) offset += 1 + high.length;
    const problem = escapeProblem(low) ?? escapeProblem(high);
    if (problem) return problem;
    if (low.length === 1 && high.length === 1 && high < low) return "has a range that runs backwards";
  }
  return "has a `[` that is not closed";
}

/** Why Go's regexp package would refuse a pattern, as the end of a sentence. The pattern is read, never run. */
export function re2Problem(source: string): string | undefined {
  let depth = 0;
  let offset = 0;
  let last: "nothing" | "atom" | "repeat" = "nothing";
  while (offset < source.length) {
    const token = tokenAt(TOKEN, source, offset);
    offset += token.length;
    if (/^(?:[*+?]|\{\d)/.test(token)) {
      const [min = 0, max = min] = token.match(/\d+/g)?.map(Number) ?? [];
      if (last !== "atom") return last === "repeat" ? "repeats a repeat" : "has a repeat with nothing before it";
      if (max > MAX_REPEATS || max < min) return `has a count that runs backwards or is over ${MAX_REPEATS}`;
      last = "repeat";
    } else if (token.startsWith("(")) {
      if (/^\(\?<?[=!]/.test(token)) return "has a lookahead or lookbehind";
      if (!/^\((?:\?(?:P?<\w+>|[imsU-]*[:)]))?$/.test(token)) return "has a kind of group that Go does not know";
      // Flags alone open nothing.
      if (token.endsWith(")")) continue;
      depth += 1;
      last = "nothing";
    } else {
      const end = token.startsWith("[") ? classEnd(source, offset) : (escapeProblem(token) ?? offset);
      if (typeof end === "string") return end;
      if (token === ")" && --depth < 0) return "has a `)` that closes nothing";
      offset = end;
      last = token === "|" ? "nothing" : "atom";
    }
  }
  return depth > 0 ? "has a `(` that is not closed" : undefined;
}
