import { countLeading } from "@/lib/domain/collections";
import type { DocumentFormat } from "@/lib/domain/document/format";
import { MAX_EXPANDED_SIZE } from "@/lib/domain/document/limits";
import { lineStarts } from "@/lib/domain/document/text";
import {
  entryName,
  type Collection,
  type Document,
  type Entry,
  type Label,
  type Node,
  type Scalar,
  type SyntaxFault,
} from "@/lib/domain/document/tree";
import { readPlainScalar } from "@/lib/domain/document/yaml-scalars";
import type { Problem } from "@/lib/domain/errors";
import { templateLines } from "./mask";
import { claimsToBeConfig, mayBeConfig, parseString, readsAsConfig } from "./read-string";

/** Argo CD holds Helm values in a string, and those may hold a config in another. */
const MAX_STRING_DEPTH = 3;

/** The text that some nodes were read from. Without a host, it is the file itself. */
type Frame = { text: string; depth: number; host?: Scalar; toFileOffset: (offset: number) => number };

/** A literal block keeps its lines, so an offset finds its line in the file. In any other string it is only near. */
function offsetMapper({ text, toFileOffset }: Frame, { start, end, value }: Scalar): Frame["toFileOffset"] {
  if (text[start] !== "|") return (offset) => toFileOffset(Math.min(start + offset, end));
  const [outer, inner] = [lineStarts(text, start, end), lineStarts(String(value))];
  const written = text.slice(outer[1] ?? end, end);
  const indent = written.search(/\S/) - String(value).search(/\S/);
  return (offset) => {
    const line = countLeading(inner, (lineStart) => lineStart <= offset) - 1;
    const column = Math.max(0, indent) + offset - (inner[line] ?? 0);
    return toFileOffset(Math.min((outer[line + 1] ?? end) + column, (outer[line + 2] ?? end + 1) - 1));
  };
}

class Expander {
  readonly repeatedKeys: Scalar[] = [];
  readonly labels: Label[] = [];
  private readonly built = new Map<string | undefined, Map<Node, Node>>();
  private readonly keys = new Map<Scalar, Scalar>();

  constructor(private readonly formats: Record<string, DocumentFormat>) {}

  /** An alias stays the same object as its anchor, as long as both are in the same gateway's config. */
  build(node: Node, frame: Frame, name: string, gateway?: string, isInBrackets = false): Node {
    const built = this.built.get(gateway) ?? new Map<Node, Node>();
    this.built.set(gateway, built);
    const result =
      built.get(node) ??
      (node.kind === "scalar"
        ? this.value(node, frame, name, gateway, isInBrackets)
        : this.collection(node, frame, name, gateway ?? this.gatewayAt(node)));
    built.set(node, result);
    return result;
  }

  private gatewayAt(node: Node): string | undefined {
    if (node.kind !== "map") return undefined;
    return Object.keys(this.formats).find((name) => this.formats[name]?.isConfig?.(node));
  }

  private collection(node: Collection, frame: Frame, name: string, gateway: string | undefined): Collection {
    const own = { start: frame.toFileOffset(node.start), gateway };
    const isInBrackets = /[[{]/.test(frame.text.charAt(node.start));
    if (node.kind === "list")
      return { ...node, ...own, items: node.items.map((item) => this.build(item, frame, name, gateway, isInBrackets)) };
    const entry = (written: Entry): Entry => ({
      key: this.key(written.key, frame),
      value: this.build(written.value, frame, entryName(written), gateway, isInBrackets),
    });
    return { ...node, ...own, entries: node.entries.map(entry), overridden: node.overridden.map(entry) };
  }

  private key(node: Scalar, frame: Frame): Scalar {
    const key = this.keys.get(node) ?? this.placed(node, frame);
    this.keys.set(node, key);
    return key;
  }

  private placed(node: Scalar, { text, host, toFileOffset }: Frame, isInBrackets = false): Scalar {
    if (!host) return node;
    const origin = { scalar: node, text, host, isInBrackets };
    return { ...node, start: toFileOffset(node.start), end: toFileOffset(node.end), origin };
  }

  private value(node: Scalar, frame: Frame, name: string, gateway: string | undefined, isInBrackets: boolean): Node {
    const scalar = this.placed(node, frame, isInBrackets);
    if (typeof node.value !== "string") return scalar;
    // Inside a gateway's config, a string is whatever that gateway takes it for. Helm and PyYAML both read `no` as false.
    if (gateway) {
      const value = node.style === "plain" ? readPlainScalar(node.value, "pyyaml") : node.value;
      return typeof value === "boolean" ? { ...scalar, value } : scalar;
    }
    return frame.depth < MAX_STRING_DEPTH && mayBeConfig(name, node.value)
      ? this.string(node, scalar, frame, name)
      : scalar;
  }

  private string(node: Scalar, scalar: Scalar, frame: Frame, name: string): Node {
    const text = String(node.value);
    const { document: lenient, problem } = parseString(text, "yaml-or-json");
    const isClaimed = claimsToBeConfig(name, text);
    const toFileOffset = offsetMapper(frame, node);
    const fault = ({ line = 1, message }: Problem): SyntaxFault => ({
      offset: toFileOffset(lineStarts(text)[line - 1] ?? 0),
      message,
    });
    if (!lenient)
      return isClaimed ? { ...scalar, syntaxError: fault(problem), origin: scalar.origin ?? { scalar: node } } : scalar;
    const format = this.formats[this.gatewayAt(lenient.root) ?? ""];
    if (lenient.root.kind === "scalar" || !(format ?? (isClaimed || readsAsConfig(lenient.root, text)))) return scalar;

    const strict = format && parseString(text, format.syntax);
    const document = strict?.document ?? lenient;
    const inner: Frame = { text: document.text, depth: frame.depth + 1, host: scalar, toFileOffset };
    const root = this.build(document.root, inner, name) as Collection;
    const template = templateLines(text);
    // A template's branches set the same keys.
    if (template.length === 0) for (const key of document.repeatedKeys) this.repeatedKeys.push(this.key(key, inner));
    for (const label of document.labels ?? []) this.labels.push({ ...label, start: toFileOffset(label.start) });
    const comments = document.comments.map((comment) => this.placed(comment, inner));
    return {
      ...root,
      host: { scalar, document, comments, template },
      ...(strict?.problem && template.length === 0 && { syntaxError: fault(strict.problem) }),
    };
  }
}

/** How large a tree is with its aliases written out. */
function expandedSize(node: Node, sizes: Map<Node, number>): number {
  if (node.kind === "scalar") return String(node.value).length + 3;
  const children =
    node.kind === "list" ? node.items : [...node.entries, ...node.overridden].flatMap(({ key, value }) => [key, value]);
  const size = sizes.get(node) ?? children.reduce((sum, inner) => sum + expandedSize(inner, sizes), 0);
  sizes.set(node, size);
  return size;
}

const expansions = new WeakMap<Document, Document>();

/**
 * The document as a reviewer should see it, for a format that holds other configs. A string that holds a config has become
 * that config's tree, and whatever lies in a known gateway's config names that gateway. Offsets still lead to the file's lines.
 */
export function expand(document: Document, format: DocumentFormat): Document {
  const known = format.holds ? expansions.get(document) : document;
  if (known) return known;
  const expander = new Expander(format.holds ?? {});
  const root = expander.build(document.root, { text: document.text, depth: 0, toFileOffset: (offset) => offset }, "");
  // Aliases inside and outside a string multiply. Such a file is left as it is, and its strings count as unread.
  const isTooLarge = expandedSize(root, new Map()) > 2 * MAX_EXPANDED_SIZE;
  const expanded = isTooLarge
    ? document
    : {
        ...document,
        root,
        repeatedKeys: [...document.repeatedKeys, ...expander.repeatedKeys],
        labels: [...(document.labels ?? []), ...expander.labels],
      };
  expansions.set(document, expanded).set(expanded, expanded);
  return expanded;
}
