import type { ZodType } from "zod";
import type { Page, PageQuery } from "@/lib/contracts/common";
import { Refusal } from "@/lib/domain/errors";

type Direction = "asc" | "desc";
type Ordered = { createdAt: Date; serial: bigint };
type Beyond<T> = { lt?: T; gt?: T; lte?: T; gte?: T };

type PageArguments = {
  after: { createdAt?: Beyond<Date>; OR?: ({ createdAt: Beyond<Date> } | { serial: Beyond<bigint> })[] };
  orderBy: [{ createdAt: Direction }, { serial: Direction }];
  take: number;
};

const NOT_A_CURSOR = "cursor: Not a cursor of this list. Start again without one.";

/** For a cursor that holds more than numbers. */
export function packCursor(state: object): string {
  return Buffer.from(JSON.stringify(state)).toString("base64url");
}

export function unpackCursor<State>(shape: ZodType<State>, cursor: string): State {
  try {
    return shape.parse(JSON.parse(Buffer.from(cursor, "base64url").toString()));
  } catch {
    throw new Refusal("invalid_request", NOT_A_CURSOR);
  }
}

export function encodeCursor(...parts: (number | bigint)[]): string {
  return Buffer.from(parts.join(".")).toString("base64url");
}

/** The whole numbers in a cursor, each of at most this many digits. */
export function decodeCursor(cursor: string, ...digits: number[]): number[] {
  const text = Buffer.from(cursor, "base64url").toString();
  if (!new RegExp(`^${digits.map((most) => `\\d{1,${most}}`).join("\\.")}$`).test(text)) {
    throw new Refusal("invalid_request", NOT_A_CURSOR);
  }
  return text.split(".").map(Number);
}

/** Keyset paging: a page starts after a row and not at an offset, so it is quick at any depth and skips nothing. */
export function pageArguments({ limit, cursor }: PageQuery, direction: Direction = "desc"): PageArguments {
  const page: PageArguments = {
    after: {},
    orderBy: [{ createdAt: direction }, { serial: direction }],
    take: limit + 1,
  };
  if (cursor === undefined) return page;
  const [milliseconds = 0, serial = 0] = decodeCursor(cursor, 13, 15);
  const createdAt = new Date(milliseconds);
  const [beyond, from] = direction === "desc" ? ["lt", "lte"] : ["gt", "gte"];
  const OR = [{ createdAt: { [beyond]: createdAt } }, { serial: { [beyond]: BigInt(serial) } }];
  return { ...page, after: { createdAt: { [from]: createdAt }, OR } };
}

/** Cuts off the extra row that `pageArguments` asked for, which only shows whether there is a next page. */
export function cutPage<Row>(rows: Row[], limit: number, cursorOf: (row: Row) => string): Page<Row> {
  const items = rows.slice(0, limit);
  const last = items.at(-1);
  return { items, next_cursor: last && rows.length > limit ? cursorOf(last) : null };
}

export function toPage<Row extends Ordered, Item>(
  rows: Row[],
  { limit }: PageQuery,
  view: (row: Row) => Item,
): Page<Item> {
  const page = cutPage(rows, limit, (row) => encodeCursor(row.createdAt.getTime(), row.serial));
  return { ...page, items: page.items.map(view) };
}
