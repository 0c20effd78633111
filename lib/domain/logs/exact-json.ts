// JSON whose numbers keep their digits. Node 20 has no JSON.rawJSON, and parsers written in JavaScript are many times
// slower than its own, so such a number passes through the native functions as a string with a tag in front.
import { createScanner } from "jsonc-parser";

/** Random, so that no text from outside can pass for a number. */
const TAG = `number-${crypto.getRandomValues(new BigUint64Array(2)).join("-")}:`;
const TAGGED = new RegExp(`"${TAG}([^"]+)"`, "g");
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?$/i;
/** Up to fifteen digits always survive, unless the exponent is out of range. */
const LONG_NUMBERS = /(?:^|[:,[])\s*(-?\d(?:[\d.]{15}|[\d.]{0,14}e[-+]?\d{3})[\d.e+-]*)/gi;

let tagsWritten: number | undefined;

/** A number that a double would change. Outside `writeJson` it is written as the nearest double. */
export class ExactNumber {
  constructor(readonly digits: string) {}

  toJSON(): string | number {
    if (tagsWritten === undefined) return Number(this.digits);
    tagsWritten += 1;
    return TAG + this.digits;
  }
}

function significantDigits(text: string): string {
  const digits = text.replace(/e.*|\D/gi, "").replace(/^0+/, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end -= 1;
  return digits.slice(0, end);
}

function needsDigits(text: string): boolean {
  const double = Number(text);
  if (Math.abs(double) <= Number.MAX_SAFE_INTEGER && String(double) === text) return false;
  if (!JSON_NUMBER.test(text)) return false;
  if (/^-?\d+$/.test(text)) return !Number.isSafeInteger(double);
  return !Number.isFinite(double) || significantDigits(String(double)) !== significantDigits(text);
}

export function readNumber(text: string): number | ExactNumber {
  return needsDigits(text) ? new ExactNumber(text) : Number(text);
}

/** The text with what `replace` returns in place of each token that is not a string. */
export function replaceTokens(text: string, replace: (token: string) => string | undefined): string {
  const scanner = createScanner(text, true);
  const parts: string[] = [];
  let copied = 0;
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const [start, end] = [scanner.getTokenOffset(), scanner.getPosition()];
    const replacement = text[start] === '"' ? undefined : replace(text.slice(start, end));
    if (replacement === undefined) continue;
    parts.push(text.slice(copied, start), replacement);
    copied = end;
  }
  return parts.join("") + text.slice(copied);
}

type Reading = { parse?: (text: string) => unknown; keep?: (digits: string) => unknown };

/** As JSON.parse. `keep` makes the value of a number that a double would change. */
export function readJson(
  text: string,
  { parse = JSON.parse, keep = (digits) => new ExactNumber(digits) }: Reading = {},
): unknown {
  // Parsing first also refuses a number where only a string may stand.
  const plain = parse(text);
  let isPlain = true;
  for (const [, number = ""] of text.matchAll(LONG_NUMBERS)) if (!(isPlain = !needsDigits(number))) break;
  if (isPlain) return plain;
  const root = { value: parse(replaceTokens(text, (token) => (needsDigits(token) ? `"${TAG}${token}"` : undefined))) };
  // A reviver would overflow the stack on deep nesting.
  const holders: Record<string, unknown>[] = [root];
  for (let holder = holders.pop(); holder; holder = holders.pop())
    for (const [name, value] of Object.entries(holder)) {
      if (typeof value === "string" && value.startsWith(TAG)) holder[name] = keep(value.slice(TAG.length));
      else if (typeof value === "object" && value !== null) holders.push(value as Record<string, unknown>);
    }
  return root.value;
}

/** As `stringify`, which has to call `toJSON`, with exact numbers in their own digits. */
export function writeJson(value: unknown, stringify: (value: unknown) => string = JSON.stringify): string {
  tagsWritten = 0;
  try {
    const text = stringify(value);
    return tagsWritten > 0 ? text.replace(TAGGED, "$1") : text;
  } finally {
    tagsWritten = undefined;
  }
}
