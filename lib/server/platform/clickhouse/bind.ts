import type { Prisma } from "@/lib/server/platform/db/generated/client";

/** ClickHouse takes at most 128 KiB for one parameter, and a character can need six bytes. */
const MAX_PARAMETER_LENGTH = 20_000;

/** A list as one value of a statement. ClickHouse needs to be told its type, which an empty list does not show. */
export class List {
  constructor(
    readonly type: "String" | "Int64" | "Bool",
    readonly values: (string | number | boolean)[],
  ) {}
}

function inPieces({ values }: List): List["values"][] {
  const pieces: List["values"][] = [[]];
  let length = 0;
  for (const value of values) {
    const more = String(value).length + 3;
    if ((length += more) > MAX_PARAMETER_LENGTH) {
      pieces.push([]);
      length = more;
    }
    pieces.at(-1)?.push(value);
  }
  return pieces;
}

/** Turns each value of a statement, which is a text, a whole number or a `List`, into a bound parameter. */
export function bind({ strings, values }: Prisma.Sql): { query: string; query_params: Record<string, unknown> } {
  const parameters: unknown[] = [];
  const add = (type: string, value: unknown): string => `{p${parameters.push(value) - 1}:${type}}`;
  function placeholder(value: unknown): string {
    if (typeof value === "string") return add("String", value);
    if (Number.isSafeInteger(value)) return add("Int64", value);
    if (!(value instanceof List)) throw new TypeError("ClickHouse is given texts, whole numbers and lists");
    const pieces = inPieces(value).map((piece) => add(`Array(${value.type})`, piece));
    return pieces.length === 1 ? pieces.join() : `arrayConcat(${pieces.join(", ")})`;
  }
  const query = strings.map((text, index) => (index === 0 ? text : placeholder(values[index - 1]) + text)).join("");
  return { query, query_params: Object.fromEntries(parameters.map((value, index) => [`p${index}`, value])) };
}
