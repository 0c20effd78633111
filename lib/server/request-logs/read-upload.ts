import { isUtf8 } from "node:buffer";
import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { Refusal } from "@/lib/domain/errors";
import { readJson } from "@/lib/domain/logs/exact-json";
import { parseJson, readBytes } from "@/lib/server/http/read-input";
import { NOT_JSON, parseRow, parseRowBytes, RowSplitter } from "./split-rows";

export const MAX_BYTES = 32 * 2 ** 20;
export const MAX_ROWS = 100_000;

export const tooManyRows = (): Refusal =>
  new Refusal("too_large", `A body can hold ${MAX_ROWS.toLocaleString("en")} rows.`);

/** Parsed, a value takes some sixty bytes however few it was sent in, so the size alone does not bound the memory. */
export const MAX_VALUES = 2_000_000;

export const tooManyValues = (): Refusal =>
  new Refusal("too_large", `A body can hold ${MAX_VALUES.toLocaleString("en")} values. Send smaller batches.`);

function assertFewEnoughValues(text: string): void {
  if (text.length <= MAX_VALUES) return;
  for (let [at, values, isQuoted] = [0, 0, false]; at < text.length; at++) {
    const character = text[at];
    if (character === '"' || character === "\n") isQuoted = character === '"' && !isQuoted;
    else if (isQuoted) at += character === "\\" && text[at + 1] !== "\n" ? 1 : 0;
    else if ((character === "," || character === "{" || character === "[") && ++values > MAX_VALUES)
      throw tooManyValues();
  }
}

export const notUtf8 = (): Refusal =>
  new Refusal("invalid_request", "The body has text that is not UTF-8. It may be Latin-1 or Windows-1252.");

export const notGzip = (): Refusal => new Refusal("invalid_request", "The body is not valid gzip.");

export function isGzipped(request: Request): boolean {
  const encoding = request.headers.get("content-encoding")?.toLowerCase() ?? "identity";
  if (!["identity", "gzip"].includes(encoding))
    throw new Refusal("invalid_request", "The only Content-Encoding that is taken is gzip.");
  return encoding === "gzip";
}

export async function readUpload(request: Request): Promise<Buffer> {
  const tooLarge = new Refusal("too_large", "A body can be at most 32 MiB, also after decompression.");
  if (!isGzipped(request)) return readBytes(request, MAX_BYTES, tooLarge);
  const bytes = await readBytes(request, MAX_BYTES, tooLarge);
  return promisify(gunzip)(bytes, { maxOutputLength: MAX_BYTES }).catch((error: NodeJS.ErrnoException) => {
    throw error.code === "ERR_BUFFER_TOO_LARGE" ? tooLarge : notGzip();
  });
}

/** UTF-16 if the bytes start with its mark, or else UTF-8, or else nothing. */
function decode(bytes: Buffer): string | undefined {
  const [first, second] = bytes;
  const utf16 = first === 0xff && second === 0xfe ? "utf-16le" : first === 0xfe && second === 0xff && "utf-16be";
  return utf16 || isUtf8(bytes) ? new TextDecoder(utf16 || "utf-8").decode(bytes) : undefined;
}

/** A body that is one JSON value. */
export function jsonOfUpload(bytes: Buffer): unknown {
  const text = decode(bytes);
  if (text === undefined) throw notUtf8();
  assertFewEnoughValues(text);
  return parseJson(text, readJson);
}

/** The rows of a JSON array, of one JSON object or of NDJSON. LiteLLM calls all three application/json. */
export function rowsOfUpload(bytes: Buffer): unknown[] {
  const decoded = decode(bytes);
  // A stray byte in one prompt must not cost a batch. Latin-1 keeps every byte, so each row can be judged by its own.
  const text = decoded ?? bytes.toString("latin1").replace(/^\xEF\xBB\xBF/, "");
  assertFewEnoughValues(text);
  const whole = parseRow(text);
  if (whole !== NOT_JSON && decoded === undefined)
    return new RowSplitter({ fieldBytes: Infinity, rowBytes: bytes.length }).push(bytes);
  if (whole !== NOT_JSON) return Array.isArray(whole) ? whole : [whole];
  // A broken array is refused. NDJSON whose first line is another program's, such as "[INFO] started", is not.
  if (/^\s*\[\s*(?:\{|$)/.test(text) && !/^\s*\[.*\]\r?\n/.test(text)) parseJson(text);
  const rows: unknown[] = [];
  for (const [line] of text.matchAll(/\S[^\n]*/g)) {
    const row = decoded === undefined ? parseRowBytes(Buffer.from(line, "latin1")) : parseRow(line);
    if (rows.push(row) > MAX_ROWS) throw tooManyRows();
  }
  return rows;
}
