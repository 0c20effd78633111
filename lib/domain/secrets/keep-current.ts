import { changedNodes } from "@/lib/domain/diff/field-diff";
import type { Document, Scalar } from "@/lib/domain/document/tree";
import { invalidConfig } from "@/lib/domain/errors";
import type { Format } from "@/lib/domain/formats/format";
import { findMarkers, markerFor, splice } from "./markers";
import { rewrite, type Rewrite } from "./rewrite";

type Replacement = { scalar: Scalar; path: string; rewrite: Rewrite };

/** The target's values whose secrets differ from the live ones at the same path, as the field diff pairs them. */
function replacements(live: Document, target: Document, format: Format): Replacement[] {
  return changedNodes(live, target, format).flatMap(({ path, before, after }) => {
    if (before?.kind !== "scalar" || after?.kind !== "scalar") return [];
    const [current, old] = [findMarkers(before.value), findMarkers(after.value)];
    if (current.length === 0 || old.every(({ id }, index) => id === current[index]?.id)) return [];
    if (current.length !== old.length) {
      throw invalidConfig({ path, message: "The two versions hold different numbers of secrets in this value." });
    }
    const parts = old.map((marker, index) => ({ ...marker, text: markerFor(current[index]?.id ?? marker.id) }));
    return [{ scalar: after, path, rewrite: { value: splice(String(after.value), parts), spelling: parts } }];
  });
}

/** The target version with today's secret wherever both versions have one. */
export function keepCurrentSecrets(live: Document, target: Document, format: Format): Document {
  const rewrites = new Map(replacements(live, target, format).map((entry) => [entry.scalar, entry.rewrite]));
  const result = rewrite(target, format.syntax, rewrites);
  const [shared] = rewrites.size > 0 ? replacements(live, result, format) : [];
  if (shared) {
    throw invalidConfig({
      path: shared.path,
      message: "The old version shares one secret where today there are several.",
    });
  }
  return result;
}
