import { applyEdits, modify } from "jsonc-parser";
import { isSeq, Pair, parseAllDocuments, Scalar as YamlScalar, YAMLMap, YAMLSeq, type Node as YamlNode } from "yaml";
import { ContentIds } from "@/lib/domain/diff/content-ids";
import { splice } from "@/lib/domain/document/markers";
import { looksLikeJson } from "@/lib/domain/document/parse";
import {
  isHosted,
  entryName,
  type Collection,
  type Document,
  type Host,
  type Node,
  type Scalar,
} from "@/lib/domain/document/tree";
import { mask, unmask } from "@/lib/domain/nested/mask";
import { quoted } from "@/lib/domain/secrets/rewrite";
import { entriesByName } from "./merge-data";

/** How a value was written in the file that it comes from. */
export type FindSpelling = (scalar: Scalar) => string | undefined;

/** Without `node` it removes. Each path holds after the edits before it have been made. */
type Edit = { path: (string | number)[]; old?: Node; node?: Node };

/** Edits times characters. Both libraries search anew for each edit, which would take minutes on a large rewrite. */
const MAX_WORK = { json: 4e7, yaml: 4e8 };

type Patching = { ids: ContentIds; spell: FindSpelling };

/** The string that holds `target` in place of the config that it holds now. */
function patchedHost({ scalar, document }: Host, old: Collection, target: Collection, patching: Patching): Scalar {
  const root = { ...old, host: undefined };
  const wanted = { ...target, host: undefined };
  const spell: FindSpelling = (inner) => mask(patching.spell(inner) ?? "") || undefined;
  const [text = document.text] = generatePatches({ ...document, root }, wanted, spell, document.text.length);
  return { ...scalar, value: unmask(text) };
}

function editsBetween(old: Node | undefined, node: Node | undefined, path: Edit["path"], patching: Patching): Edit[] {
  const { ids } = patching;
  const isSame = (one?: Node, other?: Node): boolean => Boolean(one && other && ids.of(one) === ids.of(other));
  if (isSame(old, node)) return [];
  if (isHosted(old) && isHosted(node))
    return [{ path, old: old.host.scalar, node: patchedHost(old.host, old, node, patching) }];
  if (isHosted(old) || isHosted(node)) return [{ path, old, node }];
  if (old?.kind === "map" && node?.kind === "map") {
    const had = entriesByName(old);
    const wanted = entriesByName(node);
    return [...new Set([...wanted.keys(), ...had.keys()])].flatMap((name) =>
      editsBetween(had.get(name)?.value, wanted.get(name)?.value, [...path, name], patching),
    );
  }
  if (old?.kind !== "list" || node?.kind !== "list") return [{ path, old, node }];
  let tail = 0;
  while (isSame(old.items.at(-1 - tail), node.items.at(-1 - tail))) tail += 1;
  const [had, wanted] = [old.items.slice(0, old.items.length - tail), node.items.slice(0, node.items.length - tail)];
  return Array.from({ length: Math.max(had.length, wanted.length) }, (_, index) =>
    editsBetween(had[index], wanted[index], [...path, Math.min(index, wanted.length)], patching),
  ).flat();
}

function printJson(node: Node, spell: FindSpelling): string {
  if (isHosted(node)) return quoted(node.host.scalar.value);
  if (node.kind === "scalar") return spell(node) ?? quoted(node.value);
  if (node.kind === "list") return `[${node.items.map((item) => printJson(item, spell)).join(", ")}]`;
  return `{${node.entries.map((entry) => `${quoted(entryName(entry))}: ${printJson(entry.value, spell)}`).join(", ")}}`;
}

function patchJson({ text }: Document, edits: Edit[], spell: FindSpelling): string {
  const placeholder = `\u0001${edits.length}`;
  const formattingOptions = { insertSpaces: true, tabSize: /^ +/m.exec(text)?.[0].length ?? 2, keepLines: true };
  return edits.reduce((patched, { path, old, node }) => {
    const changes = modify(patched, path, node && placeholder, {
      formattingOptions,
      isArrayInsertion: !old && typeof path.at(-1) === "number",
    });
    return applyEdits(patched, changes).replace(JSON.stringify(placeholder), () =>
      node ? printJson(node, spell) : "",
    );
  }, text);
}

/** The file is read with every scalar as text, so a plain one is written back as it was spelled. */
function toYamlNode(node: Node, spell: FindSpelling): YamlNode {
  if (isHosted(node)) return toYamlNode(node.host.scalar, spell);
  if (node.kind === "list")
    return Object.assign(new YAMLSeq(), { items: node.items.map((item) => toYamlNode(item, spell)) });
  if (node.kind === "map")
    return Object.assign(new YAMLMap(), {
      items: node.entries.map(({ key, value }) => new Pair(toYamlNode(key, spell), toYamlNode(value, spell))),
    });
  const isPlain = node.style === "plain";
  const text = typeof node.value === "string" ? node.value : spell(node) || String(node.value);
  return Object.assign(new YamlScalar(text), {
    type: isPlain ? "PLAIN" : node.style === "block" ? "BLOCK_LITERAL" : "QUOTE_DOUBLE",
  });
}

function patchYaml({ text, root }: Document, edits: Edit[], spell: FindSpelling): string {
  const documents = parseAllDocuments(text, { schema: "failsafe", merge: false, uniqueKeys: false });
  const isStream = root.kind === "list" && root.isStream;
  for (const { path, old, node } of edits) {
    const [document, within] = isStream ? [documents[Number(path[0])], path.slice(1)] : [documents[0], path];
    const [parent, last] = [document?.getIn(within.slice(0, -1), true), within.at(-1)];
    if (!node) document?.deleteIn(within);
    else if (!old && isSeq(parent)) parent.items.splice(Number(last), 0, toYamlNode(node, spell));
    else document?.setIn(within, toYamlNode(node, spell));
  }
  const style = {
    lineWidth: 0,
    flowCollectionPadding: /[[{] \S/.test(text),
    indentSeq: !/^( *)[\w-]+:\n\1- /m.test(text),
  };
  return documents.map((document) => document.toString(style)).join("");
}

/**
 * Texts that may hold `target`, from the one that disturbs the file least. The caller has to check each. `size` is how
 * long they can get.
 */
export function* generatePatches(
  document: Document,
  target: Node,
  spell: FindSpelling,
  size: number,
): Generator<string, void> {
  const edits = editsBetween(document.root, target, [], { ids: new ContentIds(), spell });
  const swaps = edits.flatMap(({ old, node }) => {
    if (old?.kind !== "scalar" || node?.kind !== "scalar" || node.style === "block") return [];
    const { start, end } = old.origin?.scalar ?? old;
    return [{ start, end, text: spell(node) || quoted(node.value) }];
  });
  // A value under an anchor shows up once for each alias.
  if (swaps.length === edits.length)
    yield splice(
      document.text,
      [...new Map(swaps.map((swap) => [swap.start, swap])).values()].sort((one, other) => one.start - other.start),
    );
  const isJson = looksLikeJson(document.text);
  if (edits.length * size > MAX_WORK[isJson ? "json" : "yaml"]) return;
  // YAML in flow style looks like JSON too.
  for (const patch of isJson ? [patchJson, patchYaml] : [patchYaml]) {
    try {
      yield patch(document, edits, spell);
    } catch {
      // Both libraries throw at a path that leads through an alias, which another draft may not need.
    }
  }
}
