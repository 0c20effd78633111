import { remembered } from "@/lib/domain/collections";
import { findMarkers, type Span } from "@/lib/domain/document/markers";
import type { Document, Scalar } from "@/lib/domain/document/tree";
import { forEachScalar, type Location } from "@/lib/domain/document/walk";

/** What a marker stands for. */
export type Secret = {
  text: string;
  isNumber?: boolean;
  /** How the file spelled it: the whole scalar with its quotes, or a part of a longer one. */
  spelling?: { whole: string } | { part: string };
};

/** A shorter secret, such as "x", would be found in any text. */
export const MIN_SEARCHED_LENGTH = 6;

export type MarkerUse = { id: string; location: Location<Scalar>; span: Span };

/**
 * Every marker of a document, once for each way that leads to it. Several steps of a save ask, and one save's result is
 * the next one's starting point.
 */
export const markerUses = remembered((document: Document): readonly MarkerUse[] => {
  const uses: MarkerUse[] = [];
  forEachScalar(document, (location) => {
    for (const span of findMarkers(location.node.value)) uses.push({ id: span.id, location, span });
  });
  return uses;
});

export function markerIds(document: Document): string[] {
  return [...new Set(markerUses(document).map(({ id }) => id))];
}
