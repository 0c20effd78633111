export type Syntax = "pyyaml" | "json" | "yaml-or-json";

export type ScalarValue = string | number | bigint | boolean | null;

/** A value, a field name or a comment, with the part of the text that spells it. */
export type Scalar = {
  kind: "scalar";
  value: ScalarValue;
  style: "plain" | "single" | "double" | "block" | "comment";
  start: number;
  end: number;
  /** The YAML anchor or unknown tag that was written with no value after it. */
  bareLabel?: string;
  /** In an expanded document: the scalar as it was parsed and, if that was from a string, the string's text and scalar. */
  origin?: { scalar: Scalar; host?: undefined } | { scalar: Scalar; host: Scalar; text: string; isInBrackets: boolean };
  syntaxError?: SyntaxFault;
};

/** A YAML anchor, tag or directive: text of the file that is in no scalar. */
export type Label = { text: string; start: number };

export type Entry = { key: Scalar; value: Node };

/** Why a string that is meant as a config cannot be read as one, or not by its gateway. */
export type SyntaxFault = { offset: number; message: string };

/** A string that holds a config. `template` lists the lines that steer it, if it is a template. */
export type Host = { scalar: Scalar; document: Document; comments: Scalar[]; template: string[] };

/** What an expanded document knows about a mapping or a list. */
type Nesting = {
  /** The name of the gateway in whose config it lies. */
  gateway?: string;
  /** Set on the root of a config that was read from a string. */
  host?: Host;
  syntaxError?: SyntaxFault;
};

export type MapNode = Nesting & {
  kind: "map";
  start: number;
  entries: Entry[];
  /** Written in the file but never read by the gateway. They can still hold secrets. */
  overridden: Entry[];
};

export type ListNode = Nesting & {
  kind: "list";
  start: number;
  items: Node[];
  /** The items are the documents of a YAML stream. */
  isStream?: boolean;
};

/** An alias is the same object as its anchor, so a secret found through either is sealed where it is written. */
export type Node = Scalar | Collection;
export type Collection = MapNode | ListNode;

export type Document = {
  text: string;
  root: Node;
  comments: Scalar[];
  /** Field names that override an earlier field of the same mapping. */
  repeatedKeys: Scalar[];
  labels?: Label[];
};

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

export function entryName(entry: Entry): string {
  return String(entry.key.value);
}

/** Whether a node is the root of a config that was read from a string. */
export function isHosted(node: Node | undefined): node is Collection & { host: Host } {
  return node !== undefined && node.kind !== "scalar" && node.host !== undefined;
}

export function child(node: Node | undefined, name: string): Node | undefined {
  return node?.kind === "map" ? node.entries.find((entry) => entryName(entry) === name)?.value : undefined;
}

/** The text or number found by following field names from a node. */
export function textAt(node: Node | undefined, ...names: string[]): string | undefined {
  const found = names.reduce(child, node);
  if (found?.kind !== "scalar" || found.value === null || typeof found.value === "boolean") return undefined;
  return String(found.value);
}

/** The switch found by following field names from a node, also when it is spelled as text. */
export function switchAt(node: Node | undefined, ...names: string[]): boolean | undefined {
  const found = names.reduce(child, node);
  const text = found?.kind === "scalar" ? String(found.value).toLowerCase() : "";
  return text === "true" || text === "false" ? text === "true" : undefined;
}

/** Numbers that a JSON reader would round or refuse become strings, so that every digit is shown. */
function scalarToJson({ value }: Scalar): Json {
  return typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value)) ? String(value) : value;
}

export function toJson(node: Node, convert: (scalar: Scalar) => Json = scalarToJson): Json {
  if (node.kind === "scalar") return convert(node);
  if (node.host) return convert(node.host.scalar);
  if (node.kind === "list") return node.items.map((item) => toJson(item, convert));
  return Object.fromEntries(node.entries.map((entry) => [entryName(entry), toJson(entry.value, convert)]));
}

/** A copy of the document in which some scalars hold other values. Positions still refer to the original text. */
export function withValues(document: Document, values: Map<Scalar, ScalarValue>): Document {
  const copies = new Map<Node, Node>();
  const copyEntry = ({ key, value }: Entry): Entry => ({ key: copy(key), value: copy(value) });

  function build(node: Node): Node {
    if (node.kind === "list") return { ...node, items: node.items.map(copy) };
    if (node.kind === "map") {
      return { ...node, entries: node.entries.map(copyEntry), overridden: node.overridden.map(copyEntry) };
    }
    const value = values.get(node);
    return value === undefined ? node : { ...node, value };
  }

  function copy<T extends Node>(node: T): T {
    if (!copies.has(node)) copies.set(node, build(node));
    return copies.get(node) as T;
  }

  if (values.size === 0) return document;
  const { root, comments, repeatedKeys } = document;
  return { ...document, root: copy(root), comments: comments.map(copy), repeatedKeys: repeatedKeys.map(copy) };
}

/** Whether two trees hold the same values in the same order. */
export function isSameTree(
  left: Node,
  right: Node | undefined,
  isSame: (left: ScalarValue, right: ScalarValue) => boolean = Object.is,
): boolean {
  if (left.kind === "scalar") return right?.kind === "scalar" && isSame(left.value, right.value);
  if (right?.kind === "scalar" || left.host?.template.join() !== right?.host?.template.join()) return false;
  if (left.kind === "list") {
    if (right?.kind !== "list" || left.items.length !== right.items.length) return false;
    return left.items.every((item, index) => isSameTree(item, right.items[index], isSame));
  }
  if (right?.kind !== "map" || left.entries.length !== right.entries.length) return false;
  return left.entries.every(
    ({ key, value }, index) =>
      isSameTree(key, right.entries[index]?.key) && isSameTree(value, right.entries[index]?.value, isSame),
  );
}

/** An integer as a number when that is exact, and as a bigint otherwise. */
export function exactInteger(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

declare const sealed: unique symbol;

/** A config's text with every secret replaced by a marker. Only sealing, and reading what it stored, yields one. */
export type SealedText = string & { readonly [sealed]: true };

export type SealedDocument = Document & { text: SealedText };
