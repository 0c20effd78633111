import { stringify } from "yaml";
import type { Json } from "@/lib/domain/document/tree";

const MAX_LINES = 200;
const MAX_LINE_LENGTH = 400;

/** A value as lines of YAML. Only the start of a large one is written out, since the text diff has all of it. */
export function yamlExcerpt(value: Json): { lines: string[]; isCut: boolean } {
  // Every leaf takes a line, so what is dropped here lies beyond the last line that is shown.
  let leaves = 0;
  function prune(inner: Json): Json {
    const entries = inner !== null && typeof inner === "object" ? Object.entries(inner) : [];
    if (entries.length === 0) {
      leaves += 1;
      return inner;
    }
    const kept = entries.flatMap(([key, item]) => (leaves > MAX_LINES ? [] : [[key, prune(item)] as const]));
    return Array.isArray(inner) ? kept.map(([, item]) => item) : Object.fromEntries(kept);
  }
  // A text such as "no" is quoted, because LiteLLM would read it as false.
  const options = { compat: "yaml-1.1", lineWidth: 0, aliasDuplicateObjects: false, blockQuote: "literal" } as const;
  const lines = stringify(prune(value), options).replace(/\n$/, "").split("\n");
  const shorten = (line: string): string =>
    line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH).replace(/\[REDACTED:\w*$/, "")}…` : line;
  return { lines: lines.slice(0, MAX_LINES).map(shorten), isCut: lines.length > MAX_LINES };
}
