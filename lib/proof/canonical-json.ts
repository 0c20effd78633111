import canonicalize from "canonicalize";
import { ExactNumber } from "@/lib/domain/logs/exact-json";

const MAX_INSERTED = 16;

/** An object lists names like these in an order of its own, or not at all. */
const isIrregular = (name: string): boolean => (name >= "0" && name < ":") || name === "__proto__";

/** By insertion, which for the few names that most objects have is faster than the engine's sort. */
function sortNames(names: string[]): string[] {
  if (names.length > MAX_INSERTED) return names.sort();
  for (let next = 1; next < names.length; next++) {
    const name = names[next] ?? "";
    let at = next;
    for (; at > 0 && (names[at - 1] ?? "") > name; at--) names[at] = names[at - 1] ?? "";
    names[at] = name;
  }
  return names;
}

function isInOrder(value: unknown): boolean {
  if (typeof value !== "object" || value === null || value instanceof ExactNumber) return true;
  if (Array.isArray(value)) return value.every(isInOrder);
  let previous = "";
  for (const name in value) {
    if (name < previous || !isInOrder((value as Record<string, unknown>)[name])) return false;
    previous = name;
  }
  return true;
}

/**
 * RFC 8785, for plain JSON data. That is JSON.stringify with the fields in order, so the engine can write a sorted copy,
 * several times faster than the library. The library takes the values that a copy cannot order.
 */
export function canonicalJson(value: unknown): string {
  // Events are built in order, and what verification reads back is in order too.
  if (isInOrder(value)) return JSON.stringify(value);
  let isRegular = true;
  function sorted(inner: unknown): unknown {
    if (typeof inner !== "object" || inner === null || inner instanceof ExactNumber) return inner;
    if (Array.isArray(inner)) return inner.map(sorted);
    const copy: Record<string, unknown> = {};
    for (const name of sortNames(Object.keys(inner))) {
      if (isIrregular(name)) isRegular = false;
      else copy[name] = sorted((inner as Record<string, unknown>)[name]);
    }
    return copy;
  }
  const copy = sorted(value);
  return isRegular ? JSON.stringify(copy) : (canonicalize(value) ?? "");
}
