import { hasMarker, soleMarkerId } from "./markers";
import { entryName, switchAt, textAt, type Entry, type Node } from "./tree";
import type { Location } from "./walk";

export type ValueType = "string" | "number" | "boolean" | "null" | "list" | "map";

/** What is known about a config beyond its tree. */
export type Source = {
  text: string;
  /** The markers that stand for a secret which was written as a number. */
  numericMarkers?: ReadonlySet<string>;
};

/** Searching this many is quicker than building an index of them. */
const FEW_FIELDS = 12;

/** A place in a config that knows the way to it, so that whatever is found there can be given a path and a line. */
export class Field implements Location {
  readonly name?: string;
  readonly index?: number;
  /** Where its name starts in the text, or else its value. */
  readonly offset: number;
  private children?: Field[];
  private byName?: Map<string, Field>;

  constructor(
    readonly node: Node,
    readonly source: Source,
    readonly parent?: Field,
    private readonly step?: Entry | number,
  ) {
    if (typeof step === "object") this.name = entryName(step);
    else this.index = step;
    this.offset = typeof step === "object" ? step.key.start : node.start;
  }

  /** The fields of a mapping, those that are null among them. */
  get fields(): Field[] {
    if (this.node.kind !== "map") return [];
    return (this.children ??= this.node.entries.map((entry) => new Field(entry.value, this.source, this, entry)));
  }

  get items(): Field[] {
    if (this.node.kind !== "list") return [];
    return (this.children ??= this.node.items.map((item, index) => new Field(item, this.source, this, index)));
  }

  /** The field of this name, even if it is null. */
  written(name: string): Field | undefined {
    if (this.fields.length <= FEW_FIELDS) return this.fields.findLast((field) => field.name === name);
    this.byName ??= new Map(this.fields.map((field) => [field.name ?? "", field]));
    return this.byName.get(name);
  }

  /** The field found by following these names. One that is null counts as absent. */
  get(...names: string[]): Field | undefined {
    const found = names.reduce<Field | undefined>((field, name) => field?.written(name), this);
    return found?.type === "null" ? undefined : found;
  }

  /** The items of the list found by following these names. */
  list(...names: string[]): Field[] {
    return this.get(...names)?.items ?? [];
  }

  /** Every field and item below this one, outer ones first. */
  *descendants(): Generator<Field, void> {
    for (const inner of this.node.kind === "map" ? this.fields : this.items) {
      yield inner;
      if (inner.node.kind !== "scalar") yield* inner.descendants();
    }
  }

  get type(): ValueType {
    if (this.node.kind !== "scalar") return this.node.kind;
    const { value } = this.node;
    if (value === null) return "null";
    if (typeof value === "boolean") return "boolean";
    if (typeof value !== "string") return "number";
    const { numericMarkers } = this.source;
    return numericMarkers?.size && numericMarkers.has(soleMarkerId(value) ?? "") ? "number" : "string";
  }

  /** Its text or number. */
  get text(): string | undefined {
    return textAt(this.node);
  }

  /** Its switch, also when that is spelled as text. */
  get isOn(): boolean | undefined {
    return switchAt(this.node);
  }

  /** Whether some or all of its value is hidden, so that nothing can be said about it. */
  get isSealed(): boolean {
    return this.node.kind === "scalar" && hasMarker(this.node.value);
  }

  /** The YAML anchors and tags between its name and its value. */
  get labels(): string {
    if (typeof this.step !== "object") return "";
    const { end } = this.step.key;
    return /^\s*:\s*((?:[&!]\S+\s+)*)/.exec(this.source.text.slice(end, end + 200))?.[1] ?? "";
  }
}
