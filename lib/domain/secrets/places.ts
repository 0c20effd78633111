import type { Span } from "@/lib/domain/document/markers";
import { toPlace } from "@/lib/domain/document/paths";
import type { Document, Scalar } from "@/lib/domain/document/tree";
import { isComment, type Location } from "@/lib/domain/document/walk";
import { quotingInHost } from "@/lib/domain/nested/hosts";
import { nameAround } from "@/lib/domain/nested/named-values";
import { markerUses, type Secret } from "./secret";

/** For each marker of an app, the places where its secret has stood. */
export type MarkerPlaces = ReadonlyMap<string, readonly string[]>;

/** Means the same in any quotes, or in none. */
const INERT = /^[\w+/=.][\w+/=.~@-]*$/;
const quotingPlace = (quoting: string): string => `(written ${quoting})`;

const NAMED = "(named ";

/** One place stands for every item of a list, so the variable or flag that a marker belongs to is noted beside its places. */
export function namePlace(location: Location<Scalar>, marker: Span): string | undefined {
  const name = isComment(location) || location.isKey ? undefined : nameAround(location, marker);
  return name === undefined ? undefined : `${NAMED}${name})`;
}

export const isNamePlace = (place: string): boolean => place.startsWith(NAMED);

export function isInside(place: string, outer: string): boolean {
  return place === outer || (place.startsWith(outer) && /[.[(]/.test(place.charAt(outer.length)));
}

/**
 * Delivery puts a secret back into a nested config as it was written. In other quotes, one with special characters could be
 * read as something else, or as fields that no reviewer saw. So its places also say how it may be quoted.
 */
function quotingsFor({ text }: Secret, scalar: Scalar): string[] {
  if (INERT.test(text)) return [];
  const own = quotingInHost(scalar);
  if (!own) return ["outside strings"];
  return text.includes("\n") ? [own] : [own, own.replace(/^\w+/, "comment")];
}

export function fitsQuoting(scalar: Scalar, places: readonly string[] = []): boolean {
  const quoting = quotingInHost(scalar);
  return !quoting || places.includes(quotingPlace(quoting)) || !places.some((place) => place.startsWith("(written "));
}

/** Where each marker of an expanded document stands. `typed` are the new secrets, if the format can nest configs. */
export function placesIn(document: Document, typed?: ReadonlyMap<string, Secret>): Map<string, string[]> {
  const places = new Map<string, Set<string>>();
  for (const { id, location, span } of markerUses(document)) {
    const own = (places.get(id) ?? new Set<string>()).add(toPlace(location));
    const named = namePlace(location, span);
    if (named) own.add(named);
    const secret = typed?.get(id);
    for (const quoting of secret ? quotingsFor(secret, location.node) : []) own.add(quotingPlace(quoting));
    places.set(id, own);
  }
  return new Map([...places].map(([id, own]) => [id, [...own]]));
}
