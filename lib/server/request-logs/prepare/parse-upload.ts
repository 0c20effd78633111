import { isUtf8 } from "node:buffer";
import { Refusal } from "@/lib/domain/errors";
import { readJson } from "@/lib/domain/logs/exact-json";
import { parseJson } from "@/lib/server/http/parse-json";
import { NOT_JSON, parseRow, parseRowBytes, RowSplitter } from "./split-rows";

export const MAX_ROWS = 100_000;
/** Parsed, a value takes some sixty bytes however few it was sent in, so the size alone does not bound the memory. */
export const MAX_VALUES = 2_000_000;

export const tooManyRows = (): Refusal =>
  new Refusal("too_large", `A body can hold ${MAX_ROWS.toLocaleString("en")} rows.`);
export const tooManyValues = (): Refusal =>
  new Refusal("too_large", `A body can hold ${MAX_VALUES.toLocaleString("en")} values. Send smaller batches.`);
export const notUtf8 = (): Refusal =>
  new Refusal("invalid_request", "The body has text that is not UTF-8. It may be Latin-1 or Windows-1252.");

/** A body that is one JSON value. */
export function readUploadJson(bytes: Buffer): unknown {
  const text = decodeText(bytes);
  if (text === undefined) throw notUtf8();
  assertValueLimit(text);
  return parseJson(text, readJson);
}

/** The rows of a JSON array, of one JSON object or of NDJSON. LiteLLM calls all three application/json. */
export function readUploadRows(bytes: Buffer): unknown[] {
  const text = decodeText(bytes);
  if (text === undefined) return parseMisencodedRows(bytes);
  assertValueLimit(text);
  const json = parseRow(text);
  if (json === NOT_JSON) return parseNdjson(text, parseRow);
  return Array.isArray(json) ? json : [json];
}

/** A stray byte in one prompt must not cost a batch. Latin-1 keeps every byte, so each row can be judged by its own. */
function parseMisencodedRows(bytes: Buffer): unknown[] {
  const text = bytes.toString("latin1").replace(/^\xEF\xBB\xBF/, "");
  assertValueLimit(text);
  if (parseRow(text) === NOT_JSON) return parseNdjson(text, (line) => parseRowBytes(Buffer.from(line, "latin1")));
  return new RowSplitter({ fieldBytes: Infinity, rowBytes: bytes.length }).push(bytes);
}

function parseNdjson(text: string, parseLine: (line: string) => unknown): unknown[] {
  // A broken array is refused, with the parser's reason. A first line such as "[INFO] started" is only a bad row.
  const isBrokenArray = /^\s*\[\s*(?:\{|$)/.test(text) && !/^\s*\[.*\]\r?\n/.test(text);
  if (isBrokenArray) parseJson(text);
  const rows: unknown[] = [];
  for (const [line] of text.matchAll(/\S[^\n]*/g)) {
    if (rows.length === MAX_ROWS) throw tooManyRows();
    rows.push(parseLine(line));
  }
  return rows;
}

/** UTF-16 if the bytes start with its mark, or else UTF-8, or else nothing. */
function decodeText(bytes: Buffer): string | undefined {
  const mark = bytes.toString("hex", 0, 2);
  if (mark === "fffe") return new TextDecoder("utf-16le").decode(bytes);
  if (mark === "feff") return new TextDecoder("utf-16be").decode(bytes);
  return isUtf8(bytes) ? new TextDecoder().decode(bytes) : undefined;
}

/** Counts the commas and opening brackets outside strings. A line ends a string, so a broken row cannot hide the rest. */
function assertValueLimit(text: string): void {
  if (text.length <= MAX_VALUES) return;
  let values = 0;
  let isInString = false;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === "\n") isInString = false;
    else if (character === '"') isInString = !isInString;
    else if (isInString && character === "\\" && text[index + 1] !== "\n") index++;
    else if (!isInString && (character === "," || character === "{" || character === "[")) values++;
    if (values > MAX_VALUES) throw tooManyValues();
  }
}
