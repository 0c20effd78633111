/** Whether a name fits a pattern in which each * stands for any text. It never backtracks. */
function fits(name: string, parts: string[]): boolean {
  const [first = "", last = ""] = [parts[0], parts.at(-1)];
  let at = first.length;
  for (const part of parts.slice(1, -1)) {
    const found = name.indexOf(part, at);
    if (found === -1) return false;
    at = found + part.length;
  }
  return name.startsWith(first) && name.endsWith(last) && at <= name.length - last.length;
}

/** Every name is tried against each, so only this many are kept. Real configs have a handful. */
const MAX_WILDCARDS = 500;

/** The wildcards among some names, such as `openai/*`. */
export class WildcardSet {
  private readonly patterns: { pattern: string; parts: string[] }[];

  constructor(names: Iterable<string>) {
    this.patterns = [...new Set(names)]
      .filter((name) => name.includes("*"))
      .slice(0, MAX_WILDCARDS)
      .sort((one, other) => other.length - one.length)
      .map((pattern) => ({ pattern, parts: pattern.split("*") }));
  }

  /** The longest wildcard that covers a name. */
  find(name: string): string | undefined {
    return this.patterns.find(({ parts }) => fits(name, parts))?.pattern;
  }
}
