import { Readable } from "node:stream";
import { RECORD_TYPE } from "@/lib/domain/logs/record";
import type { Key, RecordView } from "./log-store";

const PIECE_BYTES = 2 ** 18;
/** Room for a cursor's two numbers and its punctuation. */
const KEY_BYTES = 50;
const [LINE_FEED, DOT, ZERO] = [10, 46, 48];
const HEX = Buffer.from("0123456789abcdef");
const HEAD = `{"type":"${RECORD_TYPE}","schema_version":"v1",`;

/** `names` are the apps' by id. With `cursorStart`, each line has a cursor: that, and then the row's key as `keyText` writes it. */
export type LineLabels = { names: Map<string, string>; cursorStart?: string };
/** `hasMore` says whether the range goes on after these. */
export type Lines = { bytes: Buffer; count: number; last: Key; hasMore: boolean };

export function keyText({ time, entry, unique_id: id }: Key): string {
  return `${time}.${entry}.${Buffer.from(id).toString("hex")}`;
}

function writeDigits(bytes: Buffer, start: number, number: number): number {
  let end = start + 1;
  for (let power = 10; power <= number; power *= 10) end += 1;
  for (let [at, rest] = [end - 1, number]; at >= start; at -= 1) {
    const tens = Math.floor(rest / 10);
    bytes[at] = ZERO + rest - tens * 10;
    rest = tens;
  }
  return end;
}

/** The bytes of `keyText`. Making that text for each row took most of an export's time. */
function writeKey(bytes: Buffer, start: number, row: RecordView): number {
  let at = writeDigits(bytes, start, row.time);
  bytes[at] = DOT;
  at = writeDigits(bytes, at + 1, row.entry);
  bytes[at++] = DOT;
  for (let index = row.idStart; index < row.idEnd; index++) {
    const byte = row.bytes[index] ?? 0;
    bytes[at++] = HEX[byte >> 4] ?? 0;
    bytes[at++] = HEX[byte & 15] ?? 0;
  }
  return at;
}

/** Stored records as events of the export format. A record's opening brace gives way to the fields that come before its own. */
export class LineWriter {
  /** `Lines`, as they fill. */
  readonly pieces = new Readable({ objectMode: true, read: () => undefined });
  readonly total = { count: 0, bytes: 0 };
  private readonly beforeKey: Buffer;
  /** By app, what stands between the cursor's key and the record's fields. */
  private readonly afterKey = new Map<string, Buffer>();
  private readonly last = { time: 0, entry: 0, id: Buffer.alloc(0), idLength: 0 };
  private bytes = Buffer.alloc(0);
  private length = 0;
  private count = 0;
  private isFull = false;

  constructor(
    private readonly labels: LineLabels,
    private readonly most: { rows: number; bytes: number },
  ) {
    this.beforeKey = Buffer.from(labels.cursorStart === undefined ? HEAD : `${HEAD}"cursor":"${labels.cursorStart}`);
  }

  add(row: RecordView): void {
    const { total, most, beforeKey } = this;
    if ((this.isFull = total.count === most.rows || total.bytes > most.bytes)) return;
    const afterKey = this.afterKey.get(row.appId) ?? this.labelApp(row.appId);
    const needed = beforeKey.length + KEY_BYTES + 2 * (row.idEnd - row.idStart) + afterKey.length + row.end - row.start;
    if (this.length + needed > this.bytes.length) {
      this.passOn(true);
      this.bytes = Buffer.allocUnsafe(Math.max(needed, PIECE_BYTES));
    }
    const { bytes, length } = this;
    bytes.set(beforeKey, length);
    let at = length + beforeKey.length;
    if (this.labels.cursorStart !== undefined) at = writeKey(bytes, at, row);
    bytes.set(afterKey, at);
    at += afterKey.length;
    at += row.bytes.copy(bytes, at, row.start + 1, row.end);
    bytes[at++] = LINE_FEED;
    this.remember(row);
    this.count += 1;
    this.length = at;
    total.count += 1;
    total.bytes += at - length;
  }

  end(isCut: boolean): void {
    this.passOn(isCut || this.isFull);
    this.pieces.push(null);
  }

  private labelApp(appId: string): Buffer {
    const name = this.labels.names.get(appId);
    const app = name === undefined ? "" : `"app":{"name":${JSON.stringify(name)}},`;
    const label = Buffer.from(this.labels.cursorStart === undefined ? app : `",${app}`);
    this.afterKey.set(appId, label);
    return label;
  }

  private remember({ time, entry, bytes, idStart, idEnd }: RecordView): void {
    const { last } = this;
    last.time = time;
    last.entry = entry;
    last.idLength = idEnd - idStart;
    if (last.idLength > last.id.length) last.id = Buffer.alloc(2 * last.idLength);
    for (let index = 0; index < last.idLength; index++) last.id[index] = bytes[idStart + index] ?? 0;
  }

  private passOn(hasMore: boolean): void {
    if (this.count === 0) return;
    const { time, entry, id, idLength } = this.last;
    const last = { time, entry, unique_id: id.toString("utf8", 0, idLength) };
    this.pieces.push({ bytes: this.bytes.subarray(0, this.length), count: this.count, last, hasMore } satisfies Lines);
    this.length = this.count = 0;
  }
}
