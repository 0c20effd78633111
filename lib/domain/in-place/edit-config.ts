import { ContentIds } from "@/lib/domain/diff/content-ids";
import type { DocumentFormat } from "@/lib/domain/document/format";
import { looksLikeJson, parse, tryParse } from "@/lib/domain/document/parse";
import { child, isHosted, type Document, type Node, type Scalar } from "@/lib/domain/document/tree";
import { readPlainScalar } from "@/lib/domain/document/yaml-scalars";
import { generatePatches, type FindSpelling } from "@/lib/domain/merge/patch-text";
import { expand } from "@/lib/domain/nested/expand";
import { spelling } from "@/lib/domain/nested/hosts";
import { mask, unmask } from "@/lib/domain/nested/mask";
import { quoted } from "@/lib/domain/secrets/rewrite";
import { applyChange, isNew, toNode, type Change } from "./change";
import { editText } from "./edit-text";
import { spellText, type Spelled } from "./print";

/** A copy keeps its spelling, because a marker inside a string may stand only in the quotes that it had. */
function findCopiedSpelling(scalar: Scalar, fileText: string): string | undefined {
  if (isNew(scalar) || scalar.style === "block") return undefined;
  const written = spelling(scalar, fileText);
  const isRetyped = scalar.style === "plain" && ![written, readPlainScalar(written, "pyyaml")].includes(scalar.value);
  return written === "" || written.includes("\n") || isRetyped ? undefined : written;
}

type Level = { text: string; root: Node; isInString: boolean };

/** Changes inside a string are made in that string's text, which then takes the old one's place. */
function editLevel(
  { text, root, isInString }: Level,
  changes: Change[],
  copied: FindSpelling,
  sharesChanges: boolean,
): string {
  const isJson = looksLikeJson(text);
  function spellScalar(scalar: Scalar): string {
    const { value } = scalar;
    const spelled = copied(scalar) ?? (typeof value === "string" && !isJson ? spellText(value) : quoted(value));
    return isInString ? mask(spelled) : spelled;
  }
  function spell(node: Node): Spelled {
    if (node.kind === "scalar") return spellScalar(node);
    if (node.kind === "list") return node.items.map(spell);
    return new Map(node.entries.map(({ key, value }) => [spellScalar(key), spell(value)]));
  }

  const path = changes[0]?.path ?? [];
  let node: Node | undefined = root;
  for (const [depth, step] of path.entries()) {
    node = node?.kind === "list" ? node.items[Number(step)] : child(node, String(step));
    if (!isHosted(node)) continue;
    const within = changes.map((change) => ({ ...change, path: change.path.slice(depth + 1) }));
    const level = { text: node.host.document.text, root: node, isInString: true };
    const inner = editLevel(level, within, copied, sharesChanges);
    const string = { path: path.slice(0, depth + 1), node: toNode(isInString ? inner : unmask(inner)) };
    return editText(text, [string], { spell, sharesChanges });
  }
  return editText(text, changes, { spell, sharesChanges });
}

function* generateTexts(document: Document, changes: Change[], target: Node): Generator<string, void> {
  const copied: FindSpelling = (scalar) => findCopiedSpelling(scalar, document.text);
  for (const sharesChanges of [true, false])
    yield editLevel({ ...document, isInString: false }, changes, copied, sharesChanges);
  // These lay out more of the text anew, but can also read JSON that has comments.
  yield* generatePatches(document, target, copied, document.text.length);
}

function editAndProve(document: Document, format: DocumentFormat, changes: Change[]): string | undefined {
  const target = changes.reduce<Node>((root, change) => applyChange(root, change) ?? root, document.root);
  const ids = new ContentIds();
  for (const text of generateTexts(document, changes, target)) {
    const result = tryParse(() => expand(parse(text, format.syntax), format));
    if (result && ids.of(result.root) === ids.of(target)) return text;
  }
  return undefined;
}

const countAliases = (text = ""): number => text.match(/[\s[,]\*[\w-]/g)?.length ?? 0;

/**
 * The text with changes to one config in it, and nothing else changed, which is proved by reading it again. There is none if
 * that cannot be done. The document is an expanded one.
 */
export function editConfig(document: Document, format: DocumentFormat, changes: Change[]): string | undefined {
  const text = editAndProve(document, format, changes);
  if (!changes.some(({ mayBeNull }) => mayBeNull) || countAliases(text) >= countAliases(document.text)) return text;
  // An inherited field can only be removed by writing out all that is merged in, while null overrides it.
  const overrides = changes.map((change) => (change.mayBeNull ? { ...change, node: toNode(null) } : change));
  const overridden = editAndProve(document, format, overrides);
  return countAliases(overridden) > countAliases(text) ? overridden : text;
}
