import { isAlias, isMap, isPair, isScalar, type Pair, type ParsedNode, type Scalar as YamlScalar } from "yaml";
import { composeYaml } from "./compose-yaml";
import { refusalAt, refuseCharacters } from "./text";
import type { Document, Entry, MapNode, Node, Scalar } from "./tree";
import { TreeBuilder } from "./tree-builder";
import { readPlainScalar, type YamlDialect } from "./yaml-scalars";

type YamlPair = Pair<ParsedNode | null, ParsedNode | null>;

const STANDARD_TAG = /^(?:!$|tag:yaml\.org,2002:(?:str|int|float|bool|null|map|seq|merge|binary|timestamp|set|omap)$)/;
const TYPING_TAG = /^tag:yaml\.org,2002:(?:int|float|bool|null)$/;
const STYLES: Record<string, Scalar["style"]> = { PLAIN: "plain", QUOTE_SINGLE: "single", QUOTE_DOUBLE: "double" };

function nothing(offset: number): Scalar {
  return { kind: "scalar", value: null, style: "plain", start: offset, end: offset };
}

function isMergeKey(key: ParsedNode | null): boolean {
  if (!isScalar(key)) return false;
  return key.tag ? key.tag === "tag:yaml.org,2002:merge" : key.type === "PLAIN" && key.source === "<<";
}

/** Turns the library's nodes into a tree with aliases and merge keys resolved. */
class Resolver {
  readonly anchors = new Map<string, Node>();

  constructor(
    private readonly text: string,
    private readonly dialect: YamlDialect,
    private readonly builder: TreeBuilder,
  ) {}

  resolve(source: ParsedNode | YamlPair | null, offset: number): Node {
    if (source === null) return nothing(offset);
    if (isPair(source)) return this.map([source], offset);
    const [start] = source.range;
    if (isAlias(source)) return this.anchors.get(source.source) ?? this.fail(start, "An alias has no anchor above it.");
    if (this.dialect === "pyyaml" && source.tag && !STANDARD_TAG.test(source.tag)) {
      this.fail(start, "The gateway cannot read this YAML tag.");
    }
    // Forgetting an older anchor of this name makes a collection that contains itself an error.
    if (source.anchor) this.anchors.delete(source.anchor);
    let node: Node;
    if (isScalar(source)) node = this.scalar(source);
    else if (isMap(source)) node = this.map(source.items, start);
    else {
      const items = source.items.map((item) => this.resolve(item, start));
      node = this.builder.list(start, items);
    }
    if (source.anchor && !this.anchors.has(source.anchor)) this.anchors.set(source.anchor, node);
    return node;
  }

  private scalar({ source, type, tag, anchor, range: [start, end] }: YamlScalar.Parsed): Scalar {
    const style = STYLES[type ?? "PLAIN"] ?? "block";
    const isTyped = tag ? TYPING_TAG.test(tag) : style === "plain";
    const value = isTyped ? readPlainScalar(source, this.dialect) : source;
    // The line ends after a block stay in the text when the block is replaced.
    const length = style === "block" ? this.text.slice(start, end).trimEnd().length : end - start;
    const bareLabel = length === 0 && (tag && !STANDARD_TAG.test(tag) ? tag : anchor);
    return { kind: "scalar", value, style, start, end: start + length, ...(bareLabel && { bareLabel }) };
  }

  private map(pairs: YamlPair[], start: number): MapNode {
    const written: Entry[] = [];
    const merged: MapNode[] = [];
    for (const pair of pairs) {
      const key = this.resolve(pair.key, start);
      const value = this.resolve(pair.value, key.start);
      if (isMergeKey(pair.key)) for (const source of this.mergeSources(value, key.start)) merged.push(source);
      else written.push({ key: key.kind === "scalar" ? key : this.collectionKey(pair.key, start), value });
    }
    return this.builder.map(start, written, merged);
  }

  /** Weakest first: in a list of merged mappings, the first one wins. */
  private mergeSources(value: Node, offset: number): MapNode[] {
    const sources = value.kind === "list" ? value.items.toReversed() : [value];
    return sources.map((source) =>
      source.kind === "map" ? source : this.fail(offset, "Only mappings can be merged."),
    );
  }

  /** A template such as `{{ name }}` parses as a mapping used as a key. Its spelling serves as the name. */
  private collectionKey(key: ParsedNode | null, offset: number): Scalar {
    const [start, end] = key?.range ?? [offset, offset];
    if (this.dialect === "pyyaml" || isAlias(key)) {
      this.fail(start, "A field name must be text. Put quotes around a value that starts with a brace.");
    }
    return { kind: "scalar", value: this.text.slice(start, end), style: "plain", start, end };
  }

  private fail(offset: number, message: string): never {
    throw refusalAt(this.text, offset, message);
  }
}

export function parseYaml(text: string, dialect: YamlDialect): Document {
  refuseCharacters(text, /[\u0085\u2028\u2029]/, "ends a line for some YAML readers and not for others. Escape it.");
  const { documents, comments, labels } = composeYaml(text);
  const [, second] = documents;
  if (dialect === "pyyaml" && second)
    throw refusalAt(text, second.range[0], "The gateway reads only one YAML document.");

  const builder = new TreeBuilder(text);
  const roots = documents
    .map((document) => new Resolver(text, dialect, builder).resolve(document.contents, 0))
    .filter((root) => root.kind !== "scalar" || root.end > root.start);
  const root = roots.length > 1 ? builder.stream(roots) : (roots[0] ?? nothing(0));
  return { text, root, comments, repeatedKeys: builder.repeatedKeys, labels };
}
