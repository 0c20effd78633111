import { isAlias, isMap, isPair, isScalar, isSeq, parseAllDocuments, visit } from "yaml";
import type { Alias, Pair, ParsedNode, YAMLMap, YAMLSeq } from "yaml";
import { quoted } from "@/lib/domain/secrets/rewrite";
import type { Spelled } from "./print";

export type WrittenPair = Pair<ParsedNode, ParsedNode | null>;
export type WrittenCollection = YAMLMap.Parsed | YAMLSeq.Parsed;
export type Member = WrittenPair | ParsedNode;
/** Where a value stands. */
export type Slot = { parent: WrittenCollection; member: Member };

export const memberValue = (member: Member): ParsedNode | null => (isPair(member) ? member.value : member);
export const pairName = ({ key }: WrittenPair): string => (isScalar(key) ? key.source : "");
export const isMerge = (pair: WrittenPair): boolean =>
  isScalar(pair.key) && pair.key.type === "PLAIN" && pair.key.source === "<<";

/** A YAML or JSON text as it is written, with its aliases and merge keys still in it. */
export class Written {
  readonly roots: ParsedNode[] = [];
  /** The aliases of each node that has any, in the order of the text. */
  readonly aliases = new Map<ParsedNode, Slot[]>();
  private readonly targets = new Map<Alias, ParsedNode>();

  constructor(readonly text: string) {
    const options = { schema: "failsafe", merge: false, uniqueKeys: false, keepSourceTokens: true };
    for (const document of parseAllDocuments(text, options)) {
      const { contents } = document;
      if (contents && contents.range[1] > contents.range[0]) this.roots.push(contents);
      const anchors = new Map<string, ParsedNode>();
      visit(document, {
        Node: (_key, node, path) => {
          if (!isAlias(node)) return void (node.anchor && anchors.set(node.anchor, node as ParsedNode));
          const [target, holder] = [anchors.get(node.source), path.at(-1)];
          if (!target) return;
          const slot = isPair(holder) ? { parent: path.at(-2), member: holder } : { parent: holder, member: node };
          this.targets.set(node, target);
          this.aliases.set(target, [...(this.aliases.get(target) ?? []), slot as Slot]);
        },
      });
    }
  }

  resolve(node: ParsedNode | null): ParsedNode | null {
    return isAlias(node) ? (this.targets.get(node) ?? null) : node;
  }

  /** What a mapping takes from its merge keys, where the first source wins. */
  inherited(map: YAMLMap.Parsed): Map<string, WrittenPair> {
    const sources = map.items.filter(isMerge).flatMap(({ value }) => {
      const source = this.resolve(value);
      return isSeq(source) ? source.items.map((item) => this.resolve(item)) : [source];
    });
    const pairs = sources.reverse().flatMap((source) => (isMap(source) ? [...this.fields(source)] : []));
    return new Map(pairs);
  }

  fields(map: YAMLMap.Parsed): Map<string, WrittenPair> {
    const own = map.items.filter((pair) => !isMerge(pair));
    return new Map([...this.inherited(map), ...own.map((pair) => [pairName(pair), pair] as const)]);
  }

  /** A copy for another place in the same text. It keeps its aliases, and defines no anchor. */
  copy(node: Member | null): Spelled {
    if (isPair(node)) return this.copyPairs([node]);
    if (isMap(node)) return this.copyPairs(node.items);
    if (isSeq(node)) return node.items.map((item) => this.copy(item));
    const spelling = node ? this.text.slice(node.range[0], node.range[1]) : "";
    return isScalar(node) && (spelling.includes("\n") || node.tag?.endsWith(":str"))
      ? quoted(node.source)
      : spelling || "null";
  }

  copyPairs(pairs: WrittenPair[]): Map<string, Spelled> {
    return new Map(pairs.map(({ key, value }) => [this.copy(key) as string, this.copy(value)]));
  }
}
