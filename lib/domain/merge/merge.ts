import { changedRoots, comparable } from "@/lib/domain/diff/field-diff";
import type { DocumentFormat } from "@/lib/domain/document/format";
import { parse, tryParse } from "@/lib/domain/document/parse";
import type { Document, Scalar } from "@/lib/domain/document/tree";
import { forEachScalar } from "@/lib/domain/document/walk";
import { MAX_PROBLEMS, refuseProblems, type Refusal } from "@/lib/domain/errors";
import { expand } from "@/lib/domain/nested/expand";
import { spelling } from "@/lib/domain/nested/hosts";
import { followRotations } from "./follow-rotations";
import { DataMerge, type Conflict, type Resolutions } from "./merge-data";
import { mergeText } from "./merge-text";
import { generatePatches } from "./patch-text";

export type Versions = { base: Document; live: Document; proposed: Document };
export type Merged = { text: string; conflicts?: undefined } | { text?: undefined; conflicts: Conflict[] };

function spellingsIn(...documents: Document[]): Map<Scalar, string> {
  const spellings = new Map<Scalar, string>();
  for (const document of documents) {
    forEachScalar(document, ({ node }) => {
      const written = spelling(node, document.text);
      if (!written.includes("\n")) spellings.set(node, written);
    });
  }
  return spellings;
}

/**
 * Merges by field. What the result must hold is worked out on the data; a text is then sought that holds it, starting from
 * the one that keeps both sides' comments and spellings. No text is returned that has not been parsed and compared,
 * apart from the markers that then follow a rotation.
 */
export function merge(versions: Versions, format: DocumentFormat, resolutions: Resolutions = {}): Merged {
  const base = expand(versions.base, format);
  const live = expand(versions.live, format);
  const proposed = expand(versions.proposed, format);
  if (base.text === proposed.text || base.text === live.text)
    return { text: base.text === live.text ? proposed.text : live.text };
  const [baseRoot, liveRoot, proposedRoot] = [base, live, proposed].map(({ root }) =>
    [base, live, proposed].reduce((node, other) => comparable(node, other.root), root),
  );
  const data = new DataMerge(format, resolutions);
  const root = data.merge({ base: baseRoot, live: liveRoot, proposed: proposedRoot }) ?? live.root;
  if (data.conflicts.length > 0) return { conflicts: data.conflicts };

  const read = (text: string): Document | undefined => tryParse(() => expand(parse(text, format.syntax), format));
  const maxRepeats = live.repeatedKeys.length + proposed.repeatedKeys.length;
  const spellings = spellingsIn(live, proposed);
  const inputLength = live.text.length + proposed.text.length;
  for (const draft of [read(mergeText(base.text, live.text, proposed.text)), live, proposed]) {
    if (!draft || draft.repeatedKeys.length > maxRepeats) continue;
    for (const text of generatePatches(draft, root, (scalar) => spellings.get(scalar), inputLength)) {
      const result = read(text);
      if (result && changedRoots(root, result.root, format).length === 0)
        return { text: followRotations(text, base, live, format) };
    }
  }
  const side = resolutions[""];
  return side
    ? { text: { live, proposed }[side].text }
    : { conflicts: [{ path: "", live: "The live file", proposed: "The proposed file" }] };
}

export function conflictRefusal(conflicts: Conflict[]): Refusal {
  const messageFor = (path: string): string =>
    path ? "Both sides changed this field." : "The two changes cannot be written into one file.";
  return refuseProblems(
    "merge_conflict",
    conflicts.slice(0, MAX_PROBLEMS).map(({ path }) => ({ path, message: messageFor(path) })),
  );
}
