import { changedRoots } from "@/lib/domain/diff/field-diff";
import type { DocumentFormat } from "@/lib/domain/document/format";
import { findMarkers, markerFor, markerIdsInText, replaceMarkers, soleMarkerId } from "@/lib/domain/document/markers";
import type { Document } from "@/lib/domain/document/tree";

/** Such as os.environ/NAME, which reads the same in any quotes. */
const PLAIN_REFERENCE = /^[a-z][a-z.]*[./]\w+$/;

/** For each secret that the live side replaced wherever it stood: what stands there now, if that is one thing. */
function findSuccessors(base: Document, live: Document, format: DocumentFormat): Map<string, string | undefined> {
  const stillLive = new Set(markerIdsInText(live.text));
  const successors = new Map<string, string | undefined>();
  function note(id: string, successor: string): void {
    if (!stillLive.has(id))
      successors.set(id, successors.has(id) && successors.get(id) !== successor ? undefined : successor);
  }
  for (const { before, after } of changedRoots(base.root, live.root, format)) {
    if (before?.kind !== "scalar" || after?.kind !== "scalar" || typeof after.value !== "string") continue;
    const old = findMarkers(before.value);
    const next = findMarkers(after.value);
    const sole = soleMarkerId(before.value);
    if (old.length === next.length) next.forEach(({ id }, index) => note(old[index]?.id ?? "", markerFor(id)));
    else if (sole && PLAIN_REFERENCE.test(after.value)) note(sole, after.value);
  }
  return successors;
}

/** A proposal may have copied a key that has been rotated since. The copy follows, or the retired key would be live again. */
export function followRotations(merged: string, base: Document, live: Document, format: DocumentFormat): string {
  const successors = findSuccessors(base, live, format);
  return replaceMarkers(merged, (id) => successors.get(id) ?? markerFor(id));
}
