import type { Json } from "@/lib/domain/document/tree";

export type Path = readonly (string | number)[];

export function isRecord(value: Json | undefined): value is Record<string, Json> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function valueAt(data: Json | undefined, path: Path): Json | undefined {
  return path.reduce(
    (node, step) => (Array.isArray(node) ? node[Number(step)] : isRecord(node) ? node[step] : undefined),
    data,
  );
}

function isBlank(value: Json | undefined): boolean {
  return (
    value === undefined ||
    value === "" ||
    (typeof value === "object" && value !== null && Object.keys(value).length === 0)
  );
}

/** A copy with one value set. A field that becomes blank is dropped, so that typing and deleting again changes nothing. */
export function withValueAt(data: Json | undefined, [step, ...rest]: Path, value: Json | undefined): Json | undefined {
  if (step === undefined) return value;
  const inner = withValueAt(valueAt(data, [step]), rest, value);
  if (typeof step === "number") return Array.isArray(data) ? data.with(step, inner ?? {}) : data;
  const others = Object.entries(isRecord(data) ? data : {}).filter(([name]) => name !== step);
  return Object.fromEntries(inner === undefined || isBlank(inner) ? others : [...others, [step, inner]]);
}
