/** A half-open range of offsets in a text. */
export type Span = { start: number; end: number };
/** Puts a text in place of a span. */
export type Edit = Span & { text: string };

const MARKER = /\[REDACTED:([0-9a-f]{16})\]/g;

export function newMarkerId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(8)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export function markerFor(id: string): string {
  return `[REDACTED:${id}]`;
}

export function findMarkers(value: unknown): (Span & { id: string })[] {
  if (typeof value !== "string" || !value.includes("[REDACTED:")) return [];
  const markers = [];
  // matchAll would copy the pattern for each value.
  for (let match = MARKER.exec(value); match; match = MARKER.exec(value))
    markers.push({ id: match[1] ?? "", start: match.index, end: MARKER.lastIndex });
  return markers;
}

/** At least the ids of all markers in a file, without parsing it. A quoted string may spell one with escapes. */
export function markerIdsInText(file: string): string[] {
  const unescaped = (text: string): string =>
    text.replace(/\\(?:\n\s*|(?:x|u00|U000000)([0-9a-fA-F]{2})|.)/g, (_, code?: string) =>
      code ? String.fromCharCode(parseInt(code, 16)) : "",
    );
  const spellings = file.includes("\\") ? [file, unescaped(file)] : [file];
  return [...new Set(spellings.flatMap((text) => findMarkers(text).map(({ id }) => id)))];
}

export function hasMarker(value: unknown): boolean {
  return findMarkers(value).length > 0;
}

/** The marker's id, when the value is one marker and nothing else. */
export function soleMarkerId(value: unknown): string | undefined {
  const [marker] = findMarkers(value);
  return marker && value === markerFor(marker.id) ? marker.id : undefined;
}

export function replaceMarkers(text: string, replacement: (id: string) => string): string {
  return text.replace(MARKER, (_marker, id: string) => replacement(id));
}

const ANY_SECRET = markerFor("0".repeat(16));

/** Makes all secrets look alike. Markers belong to one app, so comparing them says nothing about two. */
export function blindMarkers(text: string): string {
  return replaceMarkers(text, () => ANY_SECRET);
}

const STAND_IN = "x0".padEnd(markerFor(newMarkerId()).length - 1, "~") + "0";

/** Puts an opaque word of the same length in each marker's place, so that detection reads the text around it as before. */
export function withStandIns(text: string): string {
  return text.includes("[REDACTED:") ? replaceMarkers(text, () => STAND_IN) : text;
}

/** Applies replacements whose spans are in order and do not overlap. */
export function splice(text: string, edits: Edit[]): string {
  let [result, position] = ["", 0];
  for (const edit of edits) {
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position);
}

export function mergeSpans<T extends Span>(spans: T[]): T[] {
  const merged: T[] = [];
  for (const span of spans.toSorted((left, right) => left.start - right.start || right.end - left.end)) {
    const last = merged.at(-1);
    if (last && span.start <= last.end) last.end = Math.max(last.end, span.end);
    else merged.push({ ...span });
  }
  return merged;
}
