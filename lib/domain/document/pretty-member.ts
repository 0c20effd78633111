import { createScanner } from "jsonc-parser";
import { invalidConfig } from "@/lib/domain/errors";
import { MAX_SEALED_BYTES, MAX_DEPTH, TOO_DEEP } from "./limits";

const isOpening = (token: string): boolean => token === "{" || token === "[";
const isClosing = (token: string): boolean => token === "}" || token === "]";

function* scanTokens(json: string): Generator<string> {
  const scanner = createScanner(json, true);
  for (scanner.scan(); scanner.getTokenOffset() < json.length; scanner.scan()) {
    yield json.slice(scanner.getTokenOffset(), scanner.getPosition());
  }
}

/** The tokens of the object held by a top-level member of a valid JSON text. */
function* memberTokens(json: string, name: string): Generator<string> {
  let depth = 0;
  let [lastString, isInside] = ['""', false];
  for (const token of scanTokens(json)) {
    if (depth === 1 && token.startsWith('"')) lastString = token;
    if (depth === 1 && token === "{" && JSON.parse(lastString) === name) isInside = true;
    if (isInside) yield token;
    if (isOpening(token)) depth += 1;
    if (isClosing(token)) depth -= 1;
    if (isInside && depth === 1) return;
  }
}

/** Pretty-prints one member from its source tokens, because parsing and printing it again would round long integers. */
export function prettyPrintMember(json: string, name: string): string {
  let [text, previous, depth] = ["", "", 0];
  for (const token of memberTokens(json, name)) {
    if (isClosing(token)) depth -= 1;
    const startsLine = previous === "," || isOpening(previous) !== isClosing(token);
    text += startsLine ? `\n${"  ".repeat(depth)}${token}` : previous === ":" ? ` ${token}` : token;
    if (isOpening(token)) depth += 1;
    if (depth > MAX_DEPTH) throw invalidConfig({ message: TOO_DEEP });
    // Past the limit the text is refused for its size, so the rest is not needed.
    if (text.length > MAX_SEALED_BYTES) break;
    previous = token;
  }
  return `${text}\n`;
}
