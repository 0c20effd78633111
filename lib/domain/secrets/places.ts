import { toPlace } from "@/lib/domain/document/paths";
import type { Document, Scalar } from "@/lib/domain/document/tree";
import { quotingInHost } from "@/lib/domain/nested/hosts";
import { markerUses, type Secret } from "./secret";

/** For each marker of an app, the places where its secret has stood. */
export type MarkerPlaces = ReadonlyMap<string, readonly string[]>;

/** Means the same in any quotes, or in none. */
const INERT = /^[\w+/=.][\w+/=.~@-]*$/;
const quotingPlace = (quoting: string): string => `(written ${quoting})`;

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
  for (const { id, location } of markerUses(document)) {
    const own = (places.get(id) ?? new Set<string>()).add(toPlace(location));
    const secret = typed?.get(id);
    for (const quoting of secret ? quotingsFor(secret, location.node) : []) own.add(quotingPlace(quoting));
    places.set(id, own);
  }
  return new Map([...places].map(([id, own]) => [id, [...own]]));
}
