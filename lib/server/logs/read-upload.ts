import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { Refusal } from "@/lib/domain/errors";
import { parseJson, readBytes } from "@/lib/server/http/read-input";

const MOST_BYTES = 32 * 2 ** 20;
export const MOST_ROWS = 100_000;
/** Stands for a line that is not JSON, so that the lines around it are still kept. */
export const UNREADABLE = Symbol("unreadable");

export const tooManyRows = (): Refusal =>
  new Refusal("too_large", `A body can hold ${MOST_ROWS.toLocaleString("en")} rows.`);

/** Parsed, a value takes some sixty bytes however few it was sent in, so the size alone does not bound the memory. */
export const MOST_VALUES = 2_000_000;

export const tooManyValues = (): Refusal =>
  new Refusal("too_large", `A body can hold ${MOST_VALUES.toLocaleString("en")} values. Send smaller batches.`);

function assertFewEnoughValues(text: string): void {
  if (text.length <= MOST_VALUES) return;
  for (let [at, values, isQuoted] = [0, 0, false]; at < text.length; at++) {
    const character = text[at];
    if (character === '"' || character === "\n") isQuoted = character === '"' && !isQuoted;
    else if (isQuoted) at += character === "\\" && text[at + 1] !== "\n" ? 1 : 0;
    else if ((character === "," || character === "{" || character === "[") && ++values > MOST_VALUES)
      throw tooManyValues();
  }
}

export async function readUpload(request: Request): Promise<Buffer> {
  const tooLarge = new Refusal("too_large", "A body can be at most 32 MiB, also after decompression.");
  const encoding = request.headers.get("content-encoding")?.toLowerCase() ?? "identity";
  if (!["identity", "gzip"].includes(encoding))
    throw new Refusal("invalid_request", "The only Content-Encoding that is taken is gzip.");
  const bytes = await readBytes(request, MOST_BYTES, tooLarge);
  if (encoding === "identity") return bytes;
  return promisify(gunzip)(bytes, { maxOutputLength: MOST_BYTES }).catch((error: NodeJS.ErrnoException) => {
    throw error.code === "ERR_BUFFER_TOO_LARGE"
      ? tooLarge
      : new Refusal("invalid_request", "The body is not valid gzip.");
  });
}

/** A stray byte in one prompt must not cost a batch, so it is replaced and not refused. */
export function textOfUpload(bytes: Buffer): string {
  const [first, second] = bytes;
  const text = new TextDecoder(
    first === 0xff && second === 0xfe ? "utf-16le" : first === 0xfe && second === 0xff ? "utf-16be" : "utf-8",
  ).decode(bytes);
  assertFewEnoughValues(text);
  return text;
}

function parseOrUnreadable(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return UNREADABLE;
  }
}

/** The rows of a JSON array, of one JSON object or of NDJSON. LiteLLM calls all three application/json. */
export function rowsOfUpload(bytes: Buffer): unknown[] {
  const text = textOfUpload(bytes);
  const whole = parseOrUnreadable(text);
  if (whole !== UNREADABLE) return Array.isArray(whole) ? whole : [whole];
  // A broken array is refused. NDJSON whose first line is another program's, such as "[INFO] started", is not.
  if (/^\s*\[\s*(?:\{|$)/.test(text) && !/^\s*\[.*\]\r?\n/.test(text)) parseJson(text);
  const rows: unknown[] = [];
  for (const [line] of text.matchAll(/\S[^\n]*/g))
    if (rows.push(parseOrUnreadable(line)) > MOST_ROWS) throw tooManyRows();
  return rows;
}
