import type { Span } from "./markers";
import type { Scalar } from "./tree";

const ESCAPE = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[^])/y;
const isSpace = (character: string): boolean => /\s/.test(character);

/** How many visible UTF-16 units an escape in a double-quoted string stands for. */
function visibleUnits(escape: string): number {
  if (escape.length === 2) return /[\sfnrtv_LP]/.test(escape.charAt(1)) ? 0 : 1;
  const character = String.fromCodePoint(parseInt(escape.slice(2), 16));
  return isSpace(character) ? 0 : character.length;
}

/** Where each visible unit of a scalar's value is written. Folding and indentation only ever change white space. */
function writtenUnits(text: string, { style, start, end }: Scalar): Span[] {
  const isQuoted = style === "single" || style === "double";
  const units: Span[] = [];
  let at = style === "block" ? text.indexOf("\n", start) : start + Number(isQuoted);
  while (at !== -1 && at < end - Number(isQuoted)) {
    ESCAPE.lastIndex = at;
    const escape = style === "double" ? ESCAPE.exec(text)?.[0] : undefined;
    const length = escape?.length ?? (style === "single" && text[at] === "'" ? 2 : 1);
    const count = escape ? visibleUnits(escape) : Number(!isSpace(text.charAt(at)));
    for (let unit = 0; unit < count; unit += 1) units.push({ start: at, end: at + length });
    at += length;
  }
  return units;
}

/** Maps ordered spans of a scalar's value to the spans of the text that spell them, without outer white space. */
export function sourceSpans(text: string, scalar: Scalar, spans: Span[]): Span[] {
  if (typeof scalar.value !== "string") return spans.map(() => ({ start: scalar.start, end: scalar.end }));
  const { value } = scalar;
  const units = writtenUnits(text, scalar);
  let [position, visible] = [0, 0];
  const visibleBefore = (offset: number): number => {
    for (; position < offset; position += 1) visible += Number(!isSpace(value.charAt(position)));
    return visible;
  };
  return spans.map((span) => {
    const start = units[visibleBefore(span.start)]?.start ?? scalar.start;
    return { start, end: units[visibleBefore(span.end) - 1]?.end ?? start };
  });
}
