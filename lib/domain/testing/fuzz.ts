import fc from "fast-check";
import { Refusal } from "@/lib/domain/errors";
import { SEEDED } from "./configs";

/** FUZZ_RUNS raises the number of runs, and FUZZ_SEED changes the seed. */
export const fuzzed = (runs = SEEDED.numRuns) => ({
  seed: Number(process.env.FUZZ_SEED ?? SEEDED.seed),
  numRuns: Math.max(runs, Number(process.env.FUZZ_RUNS ?? 0)),
});

/** A long search must not be cut short by the limit for one test. */
export const PATIENT = process.env.FUZZ_RUNS ? { timeout: 0 } : {};

export const CANARY = "Canary7";
export const PLANTED_KEY = `sk-proj-${CANARY}abcdefghijklmnop`;

/** What `action` returns, or the refusal that it throws. Any other error would be a 500, and fails the test. */
export async function outcomeOf(action) {
  try {
    return { value: await action() };
  } catch (error) {
    if (error instanceof Refusal) return { refusal: { message: error.message, details: error.details } };
    throw error;
  }
}

const pieces = fc.constantFrom(
  ..."\0\uDC00\uD800\uFEFF\uFFFF\u0085\u00A0\u2028\u007F\r\n\t \"'\\#:,-.{}[]&*!|>%_@`?=/$<~aZ019éİ😀",
  ...["__proto__", "constructor", "toString", "\\u0000", "\\ud800", "://", "Bearer ", "null", "1e999", "${", "{{"],
  ...[
    ": ",
    "\n  ",
    "\n- ",
    "\n---\n",
    " #",
    "//",
    "/*",
    "*/",
    "<<: ",
    "&a ",
    "*a",
    ": &",
    ": !",
    "\n%A ",
    "!!str ",
    "|\n",
    ">-\n",
    "? ",
  ],
  "[REDACTED:0123456789abcdef]",
);
export const awkwardText = fc.array(pieces, { maxLength: 5 }).map((list) => list.join(""));

const EDGES = [0, -1, 0.5, 2 ** 31 - 1, 2 ** 31, 2 ** 53 - 1, 2 ** 63, 1e12, 8.64e15, 1e21, 1e308, -1e308, 5e-324];
export const awkwardNumber = fc.oneof(fc.constantFrom(...EDGES), fc.nat(1000));

export const awkwardTime = fc.oneof(
  fc
    .tuple(
      fc.constantFrom("0000-01-01", "0001-01-01", "1000-01-01", "1970-01-01", "2026-02-30", "9998-12-31", "9999-12-31"),
      fc.constantFrom("", "T00:00:00Z", "T24:00:00Z", "T23:59:60Z", "T00:00:00+23:59", "T23:59:59.9999999-23:59"),
    )
    .map((parts) => parts.join("")),
  fc.constantFrom("+275760-09-13T00:00:00.000Z", "-271821-04-20T00:00:00.000Z"),
);

/** JSON that JSON.stringify cannot write. Each name stands in for its text until `jsonText` is called. */
const UNWRITABLE = {
  "<infinite>": "1e999",
  "<tiny>": "-1e-999",
  "<digits>": "9".repeat(400),
  "<nested>": `${"[".repeat(60)}1${"]".repeat(60)}`,
  "<deep list>": "[".repeat(20_000) + "]".repeat(20_000),
  "<deep map>": `${'{"a":'.repeat(20_000)}1${"}".repeat(20_000)}`,
  "<long>": `"${"é😀".repeat(1500)}"`,
};

export const jsonText = (value, indent?) =>
  JSON.stringify(value, null, indent).replace(/"(<[a-z ]+>)"/g, (all, name) => UNWRITABLE[name] ?? all);

export const awkwardScalar = fc.oneof(
  awkwardText,
  awkwardNumber,
  awkwardNumber.map(String),
  awkwardTime,
  fc.constantFrom(null, true, false, "NaN", "Infinity", ...Object.keys(UNWRITABLE)),
);

const fieldName = fc.oneof(awkwardText, fc.constantFrom("__proto__", "constructor", "toString", "toJSON", "length"));

const awkwardValue = fc.oneof(
  { arbitrary: awkwardScalar, weight: 4 },
  fc.array(awkwardScalar, { maxLength: 3 }),
  fc.array(fc.tuple(fieldName, awkwardScalar), { maxLength: 2 }).map(Object.fromEntries),
);

/** `fc.nat` favours the ends of its range, which would leave the middle of a sample alone. */
export const position = fc.noBias(fc.nat(9999));

const textEdit = fc.record({
  kind: fc.constantFrom("insert", "insert", "replace", "splice", "line", "truncate"),
  at: position,
  from: position,
  length: fc.nat(40),
  noise: awkwardText,
});

function editText(text, { kind, at, from, length, noise }) {
  const [start, source] = [at % (text.length + 1), from % (text.length + 1)];
  const [head, tail, lines] = [text.slice(0, start), text.slice(start), text.split("\n")];
  if (kind === "truncate") return head;
  if (kind === "splice") return head + text.slice(source, source + length) + tail;
  if (kind === "line") return lines.toSpliced(at % lines.length, length % 2, lines[from % lines.length]).join("\n");
  return head + noise + tail.slice(kind === "replace" ? length % 8 : 0);
}

/** Lists of edits are plain data, so that a failure shrinks to the one edit that matters. */
export const textEdits = fc.array(textEdit, { maxLength: 3 });
export const withTextEdits = (text, edits) => edits.reduce(editText, text);
export const mutatedText = (samples) => fc.tuple(samples, textEdits).map((pair) => withTextEdits(...pair));

const dataEdit = fc.record({
  kind: fc.constantFrom("replace", "replace", "replace", "mutate", "remove", "splice", "add", "wrap"),
  at: position,
  from: position,
  name: fieldName,
  value: awkwardValue,
  edit: textEdit,
});

/** Every field and item at any depth, as its holder and its name. */
function slotsOf(data) {
  if (typeof data !== "object" || data === null) return [];
  return Object.keys(data).flatMap((name) => [[data, name], ...slotsOf(data[name])]);
}

const copyOf = (data) => JSON.parse(JSON.stringify(data));

/** Assignment would take `__proto__` for the prototype. */
const put = (holder, name, value) =>
  Object.defineProperty(holder, name, { value, enumerable: true, writable: true, configurable: true });

function editData(given, { kind, at, from, name, value, edit }) {
  const data = copyOf(given);
  const slots = slotsOf(data);
  if (slots.length === 0) return data;
  const [[holder, field], [source, sourceField]] = [slots[at % slots.length], slots[from % slots.length]];
  const [old, other] = [holder[field], copyOf(source[sourceField])];
  if (kind === "replace") put(holder, field, value);
  else if (kind === "splice") put(holder, field, other);
  else if (kind === "wrap") put(holder, field, [old]);
  else if (kind === "mutate") put(holder, field, typeof old === "string" ? editText(old, edit) : value);
  else if (Array.isArray(holder)) holder.splice(Number(field), ...(kind === "add" ? [0, old] : [1]));
  else if (kind === "add") put(holder, name, from % 2 ? value : other);
  else delete holder[field];
  return data;
}

export const dataEdits = fc.array(dataEdit, { maxLength: 3 });
export const withDataEdits = (data, edits) => copyOf(edits.reduce(editData, data));
export const mutatedData = (samples) => fc.tuple(samples, dataEdits).map((pair) => withDataEdits(...pair));
