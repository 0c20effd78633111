import { isUtf8 } from "node:buffer";
import { parse as parseTolerantly } from "jsonc-parser";
import { readJson, replaceTokens } from "@/lib/domain/logs/exact-json";
import { CUT_FIELDS, asFields, isFields, type Fields } from "@/lib/domain/logs/loose";

/** Stands for a row that cannot be read, so that the rows around it are still kept. */
export class Unreadable {
  constructor(readonly reason: string) {}
}

export const NOT_JSON = new Unreadable("Not valid JSON.");
export const NOT_UTF8 = new Unreadable("Not UTF-8. It may be Latin-1 or Windows-1252: send it as UTF-8.");
const TOO_LARGE = new Unreadable("Too large, even with its long fields cut.");

/** Python writes these for numbers that JSON has no form for. */
const NOT_A_NUMBER = /[:,[]\s*(?:NaN|-?Infinity)\s*[,\]}]/;

export function parseRow(text: string): unknown {
  try {
    return readJson(text);
  } catch {
    if (!NOT_A_NUMBER.test(text)) return NOT_JSON;
    const repaired = replaceTokens(text, (token) =>
      /^(?:NaN|Infinity)$/.test(token) ? "null" : token === "-" ? "" : undefined,
    );
    return repaired === text ? NOT_JSON : parseRow(repaired);
  }
}

export function parseRowBytes(bytes: Buffer): unknown {
  return isUtf8(bytes) ? parseRow(bytes.toString()) : NOT_UTF8;
}

/** What the start of a field holds, as an object with that one field. */
function parseCutField(bytes: Buffer): Fields | Unreadable {
  let text: string;
  try {
    text = new TextDecoder("utf-8", { fatal: true }).decode(bytes, { stream: true });
  } catch {
    return NOT_UTF8;
  }
  // The last word goes too, because the first half of a key would not be known for one.
  const end = text.length - (/[\w+/=.~\\-]{0,200}$/.exec(text.slice(-200))?.[0].length ?? 0);
  try {
    return asFields(readJson(`{${text.slice(0, end)}`, { parse: parseTolerantly }));
  } catch {
    return TOO_LARGE;
  }
}

const [QUOTE, BACKSLASH, COMMA, LINE_FEED, SPACE, OPEN, CLOSE, OPEN_LIST, CLOSE_LIST] = Buffer.from('"\\,\n {}[]');
const BYTE_ORDER_MARK = Buffer.from("\uFEFF");

/**
 * Finds the objects of a JSON array or of NDJSON as their bytes arrive. Of each top-level field it holds only the first
 * `fieldBytes`, so no row is ever in memory whole. Libraries for streaming JSON build every value before they hand it on.
 */
export class RowSplitter {
  private readonly row: Buffer;
  private readonly cuts: Buffer[] = [];
  private length = 0;
  private fieldStart = 0;
  private depth = 0;
  private previous = 0;
  private isList: boolean | undefined;
  private isQuoted = false;
  private isEscaped = false;
  private isCut = false;
  private isStray = false;

  constructor(private readonly limits: { fieldBytes: number; rowBytes: number }) {
    this.row = Buffer.allocUnsafe(limits.rowBytes);
  }

  /** Returns the rows that these bytes complete. */
  push(bytes: Uint8Array): unknown[] {
    const rows: unknown[] = [];
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at] ?? 0;
      // A broken line of NDJSON must not swallow the next.
      if (this.previous === LINE_FEED && byte === OPEN && !this.isList && this.depth > 0) rows.push(...this.end());
      this.previous = byte;
      if (this.depth === 0) this.between(byte, rows);
      else this.within(byte, rows);
    }
    return rows;
  }

  /** A row that has not ended by now is broken. */
  end(): unknown[] {
    const rows = this.depth > 0 ? [NOT_JSON] : [];
    this.depth = 0;
    this.isQuoted = this.isEscaped = this.isCut = false;
    return rows;
  }

  private between(byte: number, rows: unknown[]): void {
    if (byte === COMMA || byte === LINE_FEED) this.isStray = false;
    if (byte <= (SPACE ?? 0) || byte === COMMA || (this.isList === undefined && BYTE_ORDER_MARK.includes(byte))) return;
    this.isList ??= byte === OPEN_LIST;
    if (byte === OPEN) {
      this.row[0] = byte;
      this.depth = this.length = this.fieldStart = 1;
      this.cuts.length = 0;
    } else if (byte !== OPEN_LIST && byte !== CLOSE_LIST && !this.isStray) {
      this.isStray = true;
      rows.push(NOT_JSON);
    }
  }

  private within(byte: number, rows: unknown[]): void {
    if (this.isEscaped) this.isEscaped = false;
    else if (byte === QUOTE) this.isQuoted = !this.isQuoted;
    else if (this.isQuoted) this.isEscaped = byte === BACKSLASH;
    else if (byte === OPEN || byte === OPEN_LIST) this.depth += 1;
    else if (this.depth === 1 && (byte === COMMA || byte === CLOSE)) return this.endField(byte, rows);
    else if (this.depth > 1 && (byte === CLOSE || byte === CLOSE_LIST)) this.depth -= 1;
    if (this.length - this.fieldStart < this.limits.fieldBytes) this.row[this.length++] = byte;
    else this.isCut = true;
  }

  private endField(byte: number, rows: unknown[]): void {
    if (this.isCut && this.length <= this.row.length) {
      // Its bytes still count against the row's size. An empty field and spaces take their place.
      this.cuts.push(Buffer.from(this.row.subarray(this.fieldStart, this.length)));
      this.row.fill(" ", this.fieldStart, this.length).write('"":0', this.fieldStart);
    }
    this.row[this.length++] = byte;
    this.fieldStart = this.length;
    this.isCut = false;
    if (byte !== CLOSE) return;
    this.depth = 0;
    rows.push(this.length > this.row.length ? TOO_LARGE : this.parse());
  }

  private parse(): unknown {
    const row = parseRowBytes(this.row.subarray(0, this.length));
    if (this.cuts.length === 0 || row instanceof Unreadable || !isFields(row)) return row;
    const starts = this.cuts.map(parseCutField);
    const fields = Object.fromEntries(starts.flatMap((start) => Object.entries(start)));
    return (
      starts.find((start) => start instanceof Unreadable) ?? { ...row, ...fields, [CUT_FIELDS]: Object.keys(fields) }
    );
  }
}
