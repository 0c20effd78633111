import { Field } from "@/lib/domain/document/field";
import { entryName, type Entry, type Node, type Scalar, type ScalarValue } from "@/lib/domain/document/tree";
import { lineage } from "@/lib/domain/document/walk";

export type Path = (string | number)[];

/** A `Field` stands for a copy of what it holds. A field that is undefined is left out. */
export type Value = ScalarValue | Field | Value[] | { [name: string]: Value | undefined };

/** Without `node` it removes. Each path holds after the changes before it have been made. */
export type Change = {
  path: Path;
  node?: Node;
  /** The gateway reads null as it reads no field, so a removal may be written that way. */
  mayBeNull?: boolean;
};

/** A new scalar is written nowhere yet. */
const NOWHERE = -1;

export const isNew = (scalar: Scalar): boolean => scalar.start === NOWHERE;

function newScalar(value: ScalarValue): Scalar {
  return { kind: "scalar", value, style: typeof value === "string" ? "double" : "plain", start: NOWHERE, end: NOWHERE };
}

export function toNode(value: Value): Node {
  if (value instanceof Field) return value.node;
  if (value === null || typeof value !== "object") return newScalar(value);
  if (Array.isArray(value)) return { kind: "list", start: NOWHERE, items: value.map(toNode) };
  const entries = Object.entries(value).flatMap(([name, inner]): Entry[] =>
    inner === undefined ? [] : [{ key: newScalar(name), value: toNode(inner) }],
  );
  return { kind: "map", start: NOWHERE, entries, overridden: [] };
}

function pathTo(field: Field): Path {
  return lineage(field).flatMap(({ name, index }) => name ?? index ?? []);
}

/** Mappings and lists that are missing on the way are made. */
export function set(from: Field, path: Path, value: Value): Change {
  return { path: [...pathTo(from), ...path], node: toNode(value) };
}

export function append(from: Field, names: string[], value: Value, after = 0): Change {
  return set(from, [...names, from.list(...names).length + after], value);
}

/** Takes fields in the file's order, and removes the last first so that no index moves. */
export function remove(...fields: Field[]): Change[] {
  return fields.map((field) => ({ path: pathTo(field) })).reverse();
}

/** The tree that a change is meant to lead to. */
export function applyChange(old: Node | undefined, { path: [step, ...path], node }: Change): Node | undefined {
  if (step === undefined) return node;
  if (typeof step === "number") {
    const list = old?.kind === "list" ? old : { kind: "list" as const, start: NOWHERE, items: [] };
    const item = applyChange(list.items[step], { path, node });
    return { ...list, items: list.items.toSpliced(step, 1, ...(item ? [item] : [])) };
  }
  const map = old?.kind === "map" ? old : { kind: "map" as const, start: NOWHERE, entries: [], overridden: [] };
  const had = map.entries.find((entry) => entryName(entry) === step);
  const value = applyChange(had?.value, { path, node });
  const entry = value ? [{ key: had?.key ?? newScalar(step), value }] : [];
  const entries = had ? map.entries.toSpliced(map.entries.indexOf(had), 1, ...entry) : [...map.entries, ...entry];
  return { ...map, entries };
}
