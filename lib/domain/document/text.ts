import { countLeading } from "@/lib/domain/collections";
import { invalidConfig, Refusal } from "@/lib/domain/errors";
import { MAX_CONFIG_BYTES, MAX_SEALED_BYTES } from "./limits";

export function lineStarts(text: string, from = 0, to = text.length): number[] {
  const starts = [from];
  for (let at = text.indexOf("\n", from); at !== -1 && at < to; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return starts;
}

/** Returns a function from an offset in the text to its line, counted from 1. */
export function lineFinder(text: string): (offset: number) => number {
  const starts = lineStarts(text);
  return (offset) => countLeading(starts, (start) => start <= offset);
}

export function refusalAt(text: string, offset: number, message: string): Refusal {
  return invalidConfig({ line: lineFinder(text)(offset), message });
}

export function refuseCharacters(text: string, characters: RegExp, why: string): void {
  const found = characters.exec(text);
  if (!found) return;
  const codePoint = found[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  throw refusalAt(text, found.index, `The character U+${codePoint} ${why}`);
}

/** A marker in quotes, which may stand for a secret of one character. */
const MARKER = /"?\[REDACTED:[\da-f]{16}\]"?/g;

/** A marker counts as one byte, so that whatever could be imported can also be edited. */
export function checkSize(text: string): void {
  if (text.length <= MAX_CONFIG_BYTES / 3) return;
  const bytesIn = (counted: string): number => new TextEncoder().encode(counted).length;
  if (text.length > MAX_SEALED_BYTES || bytesIn(text) > MAX_SEALED_BYTES)
    throw new Refusal("too_large", "A config can be at most 1 MiB, and 4 MiB with its markers.");
  if (bytesIn(text.replace(MARKER, "x")) > MAX_CONFIG_BYTES)
    throw new Refusal("too_large", "A config can be at most 1 MiB.");
}

/** Text as it is stored: no byte-order mark, LF line ends, and otherwise untouched. */
export function normaliseText(input: string): string {
  const text = input.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  checkSize(text);
  if (text.trim() === "") throw invalidConfig({ line: 1, message: "The file is empty." });
  refuseCharacters(text, /[^\P{Cc}\t\n\u007F-\u009F]|\p{Cs}/u, "is not allowed. Save the file as UTF-8 text.");
  return text;
}
