import { unicodeEscape } from "@/lib/domain/ascii";
import { splice, type Edit } from "@/lib/domain/document/markers";
import { parse, tryParse } from "@/lib/domain/document/parse";
import { sourceSpans } from "@/lib/domain/document/source-spans";
import {
  isSameTree,
  withValues,
  type Document,
  type Scalar,
  type ScalarValue,
  type Syntax,
} from "@/lib/domain/document/tree";
import { invalidConfig } from "@/lib/domain/errors";

/** A new value for a scalar, and the spelling that would keep the file looking as it was written. */
export type Rewrite = {
  value: ScalarValue;
  /** A spelling for the whole scalar, or for spans of its old value. Without one, it is double-quoted. */
  spelling?: string | Edit[];
};

/** A spelling that JSON and every YAML reader take the same way. */
export function quoted(value: ScalarValue): string {
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value).replace(/[\u007F-\u009F\u2028\u2029\uFEFF\uFFFE\uFFFF]/g, unicodeEscape);
}

function editsFor(text: string, scalar: Scalar, { value, spelling }: Rewrite, keepSpelling: boolean): Edit[] {
  const whole = (replacement: string): Edit[] => [{ start: scalar.start, end: scalar.end, text: replacement }];
  if (scalar.style === "comment") return whole(String(value));
  if (!keepSpelling || spelling === undefined) return whole(quoted(value));
  if (typeof spelling === "string") return whole(spelling);
  return sourceSpans(text, scalar, spelling).map((span, index) => ({ ...span, text: spelling[index]?.text ?? "" }));
}

function apply(text: string, rewrites: Map<Scalar, Rewrite>, keepsSpelling: (scalar: Scalar) => boolean): string {
  const edits = [...rewrites]
    .flatMap(([scalar, rewrite]) => editsFor(text, scalar, rewrite, keepsSpelling(scalar)))
    .sort((left, right) => left.start - right.start);
  // A comment on the first line of a block goes when the whole block does.
  let end = 0;
  return splice(
    text,
    edits.filter((edit) => {
      if (edit.start < end) return false;
      end = edit.end;
      return true;
    }),
  );
}

/**
 * Changes values in place in the text, and proves by parsing it again that nothing else changed. A spelling can mean
 * something else in new surroundings, so each further attempt falls back to double quotes for more of them.
 */
export function rewrite(document: Document, syntax: Syntax, rewrites: Map<Scalar, Rewrite>): Document {
  if (rewrites.size === 0) return document;
  const expected = withValues(document, new Map([...rewrites].map(([scalar, { value }]) => [scalar, value])));
  const isInBrackets = ({ style, end }: Scalar): boolean =>
    style === "plain" && /^\s*[,\]}]/.test(document.text.slice(end, end + 80));
  const attempts: ((scalar: Scalar) => boolean)[] = [
    () => true,
    (scalar) => !isInBrackets(scalar),
    ({ style }) => style === "block",
    () => false,
  ];
  for (const keepsSpelling of attempts) {
    const result = tryParse(() => parse(apply(document.text, rewrites, keepsSpelling), syntax));
    if (result && isSameTree(expected.root, result.root)) return result;
  }
  throw invalidConfig({ message: "A secret is written where it cannot be replaced safely. Put it in double quotes." });
}
