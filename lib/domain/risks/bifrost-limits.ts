import { textAt, type Node } from "@/lib/domain/document/tree";
import { fieldsOf, itemsOf, remembered } from "./lookups";
import { raised, rootOf, type Judge, type Pair } from "./rules";

const OWNER_FIELDS = ["virtual_key_id", "team_id", "customer_id"];
const MAXIMUM_FIELDS = ["max_limit", "request_max_limit", "token_max_limit"];

/** Bifrost ties limits to their holders by id. This finds a mapping by an id field and its value: "budget_id small". */
const mappingsById = remembered((root: Node) => {
  const found = new Map<string, Node>();
  (function visit(node: Node): void {
    for (const [name, value] of fieldsOf(node)) {
      if (/(?:^|_)id$/.test(name)) found.set(`${name} ${textAt(value)}`, node);
      visit(value);
    }
    itemsOf(node).forEach(visit);
  })(root);
  return found;
});

function find(pair: Pair, side: "before" | "after", field: string, id: string | undefined): Node | undefined {
  const root = rootOf(pair)[side];
  return root && id !== undefined ? mappingsById(root).get(`${field} ${id}`) : undefined;
}

/** A limit that leaves with its holder has not been lifted. One that its holder lets go of is reported there. */
export function isStillHeld(pair: Pair): boolean {
  const owner = OWNER_FIELDS.map((field) => textAt(pair.before, field)).find(Boolean);
  if (owner) return Boolean(find(pair, "after", "id", owner) ?? !find(pair, "before", "id", owner));
  const isNamed = (side: "before" | "after"): boolean =>
    ["budget_id", "rate_limit_id"].some((field) => find(pair, side, field, textAt(pair.before, "id")));
  return isNamed("after") || !isNamed("before");
}

/** For a field that names a limit, and now names another. */
export const swappedForMore: Judge = (pair) => {
  const [old, next] = (["before", "after"] as const).map((side) => find(pair, side, "id", textAt(pair[side])));
  const isMore = MAXIMUM_FIELDS.some((field) =>
    raised({ ...pair, before: fieldsOf(old).get(field), after: fieldsOf(next).get(field) }),
  );
  return isMore && `would go from ${textAt(pair.before)} to ${textAt(pair.after)}, which allows more`;
};
