import type { DocumentFormat } from "@/lib/domain/document/format";
import { lineFinder } from "@/lib/domain/document/text";
import type { Document } from "@/lib/domain/document/tree";
import { forEachScalar } from "@/lib/domain/document/walk";
import { MAX_PROBLEMS, type Problem } from "@/lib/domain/errors";
import { findInText } from "./find-in-text";
import { ValueJudge } from "./judge-value";

const MESSAGE =
  "YAML reads this as an anchor, tag or directive, where no secret can be sealed. Put a secret in quotes.";

/** An unquoted password that starts with & or ! is no value to YAML, and would be stored as it was typed. */
export function labelProblems(document: Document, format: DocumentFormat): Problem[] {
  const { labels = [] } = document;
  if (labels.length === 0) return [];
  const offsets = labels.filter(({ text }) => findInText(text).length > 0).map(({ start }) => start);
  const judge = new ValueJudge(format.secrets);
  forEachScalar(document, (location) => {
    const { bareLabel: value, start } = location.node;
    if (value && !location.isKey && judge.reasonFor({ ...location, node: { ...location.node, value } }, value))
      offsets.push(start);
  });
  // Without paths, because a field name on the way may be a secret too.
  const lines = [...new Set(offsets.map(lineFinder(document.text)))];
  return lines.slice(0, MAX_PROBLEMS).map((line) => ({ line, message: MESSAGE }));
}
