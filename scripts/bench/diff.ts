// Times what a reviewer waits for on the worst files: sealing, the field diff and the text diff.
import { fieldDiff } from "@/lib/domain/diff/field-diff";
import { textDiff } from "@/lib/domain/diff/text-diff";
import { parse } from "@/lib/domain/document/parse";
import type { SealedDocument } from "@/lib/domain/document/tree";
import { generic } from "@/lib/domain/formats/generic";
import { NO_SECRET_PATHS } from "@/lib/domain/secrets/find-secrets";
import { seal } from "@/lib/domain/secrets/seal";

const LINES = 20_000;
const RUNS = 5;

const file = (line: (index: number) => string): string =>
  Array.from({ length: LINES }, (_unused, index) => `${line(index)}\n`).join("");

const scattered = (index: number): number => (index * 7919) % LINES;

const PAIRS: Record<string, [string, string]> = {
  "no line in common": [file((n) => `old_${n}: ${n}`), file((n) => `new_${n}: ${n}`)],
  "a shuffled list": [file((n) => `- {name: m${n}}`), file((n) => `- {name: m${scattered(n)}}`)],
  "few distinct lines": [file((n) => `- ${n % 7}`), file((n) => `- ${scattered(n) % 11}`)],
  "1% changed": [file((n) => `key_${n}_limit: ${n}`), file((n) => `key_${n}_limit: ${n % 100 ? n : -1}`)],
};

function sealed(text: string): SealedDocument {
  const rules = { format: generic, secretPaths: NO_SECRET_PATHS, registry: new Set<string>(), markerPlaces: new Map() };
  return seal(parse(text, generic.syntax), rules).document;
}

function medianMs(work: () => unknown): number {
  const times = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return Math.round(times.sort((left, right) => left - right)[Math.floor(RUNS / 2)] ?? NaN);
}

const rows = Object.entries(PAIRS).map(([files, [before, after]]) => {
  const [old, next] = [sealed(before), sealed(after)];
  return {
    files,
    "parse and seal one (ms)": medianMs(() => sealed(after)),
    "field diff (ms)": medianMs(() => fieldDiff(old, next, generic)),
    "text diff (ms)": medianMs(() => textDiff(before, after)),
  };
});
console.table(rows);
