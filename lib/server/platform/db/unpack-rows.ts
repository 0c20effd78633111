/** The sizes in COPY's binary format. */
export const BYTES = { fileHeader: 19, fieldCount: 2, fieldLength: 4 };
const ABSENT = -1;

type Types = { text: string; float8: number; bool: boolean; bytes: Buffer };

/** The columns of a query, in order, each with the type that it is cast to. `bytes` is a text that stays UTF-8. */
export type Layout = Record<string, keyof Types>;
export type Unpacked<Columns extends Layout> = { [Name in keyof Columns]: Types[Columns[Name]] | null };

function readField(bytes: Buffer, type: keyof Types, start: number, end: number): Types[keyof Types] {
  if (type === "text") return bytes.toString(undefined, start, end);
  if (type === "bool") return bytes[start] === 1;
  return type === "float8" ? bytes.readDoubleBE(start) : bytes.subarray(start, end);
}

/** Reads what `copyPacked` returned. It imports no driver, so that a thread starts quickly. */
export function* unpackRows<Columns extends Layout>(
  { buffer, byteOffset, byteLength }: Uint8Array,
  layout: Columns,
): Generator<Unpacked<Columns>, void> {
  const bytes = Buffer.from(buffer, byteOffset, byteLength);
  const columns = Object.entries(layout);
  for (let at = BYTES.fileHeader; bytes.readInt16BE(at) !== ABSENT;) {
    // An object that is given this many fields one by one would become a slow dictionary.
    const row: Record<string, unknown> = { ...layout };
    at += BYTES.fieldCount;
    for (const [name, type] of columns) {
      const length = bytes.readInt32BE(at);
      at += BYTES.fieldLength;
      row[name] = length === ABSENT ? null : readField(bytes, type, at, (at += length));
    }
    yield row as Unpacked<Columns>;
  }
}
