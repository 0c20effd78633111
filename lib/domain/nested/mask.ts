/**
 * Inside a string, a marker stands without quotes, and a template has tags. YAML would read both as brackets. So their
 * punctuation is moved to private-use characters while the string is parsed. That keeps every offset, and can be undone.
 */
const SHIFT = 0xe100;
const MASKED = /[\uE100-\uE181]/g;
/** A line that holds only template tags becomes a comment. These remember how it started. */
const LINE_STARTS: Record<string, string> = { "{{": "#\uE180", "{%": "#\uE181" };

const MARKER_OR_TAG = /\[REDACTED:[\da-f]{16}\]|\$?\{\{[^{}\n]{1,300}\}\}/g;
const TAG_LINE = /^([ \t]*)(\{\{(?=[^\n]{0,500}\}\}[ \t]*$)(?![^{}\n]*\}\}:)|\{%(?=[^\n]{0,500}%\}[ \t]*$))/gm;

export function hasMaskCharacters(text: string): boolean {
  return text.search(MASKED) !== -1;
}

export function mask(text: string): string {
  return text
    .replace(TAG_LINE, (_line, indent: string, start: string) => indent + (LINE_STARTS[start] ?? start))
    .replace(MARKER_OR_TAG, (found) =>
      found.replace(/[[\]{}:#,"'\\]/g, (character) => String.fromCharCode(SHIFT + character.charCodeAt(0))),
    );
}

export function unmask(text: string): string {
  if (!hasMaskCharacters(text)) return text;
  return text
    .replaceAll("#\uE180", "{{")
    .replaceAll("#\uE181", "{%")
    .replace(MASKED, (character) => String.fromCharCode(character.charCodeAt(0) - SHIFT));
}

/** The lines that steer a template, such as its ifs and ends, each with the name of the field that follows it. */
export function templateLines(text: string): string[] {
  return text
    .split("\n")
    .flatMap((line, index, lines) =>
      line.search(TAG_LINE) === 0 ? `${line} ${lines[index + 1]?.split(":", 1)[0] ?? ""}` : [],
    );
}
