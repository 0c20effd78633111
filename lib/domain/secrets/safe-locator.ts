import type { DocumentFormat } from "@/lib/domain/document/format";
import type { Document, Node, Scalar } from "@/lib/domain/document/tree";
import { locator, type Locator } from "@/lib/domain/document/validate";
import { lineage, type Location } from "@/lib/domain/document/walk";
import type { Found } from "./find-secrets";

/** Gives paths and lines in a text that still has its secrets. A field name or list identity that holds one is left out. */
export function safeLocator(sent: Document, found: Map<Scalar, Found>, format: DocumentFormat): Locator {
  const secretsIn = (node: Node, depth: number): string[] => {
    if (node.kind === "scalar")
      return found.get(node)?.spans.map(({ start, end }) => String(node.value).slice(start, end)) ?? [];
    return node.kind === "map" && depth > 0 ? node.entries.flatMap(({ value }) => secretsIn(value, depth - 1)) : [];
  };
  const identify = (item: Node): string | undefined => {
    const identity = format.identify(item);
    // Only a secret of some length is looked for, since "x" is in many names.
    return secretsIn(item, 2).some((secret) => identity === secret || (secret.length > 3 && identity?.includes(secret)))
      ? undefined
      : identity;
  };
  let locate: Locator | undefined;
  const secretNames = new Set([...found].flatMap(([key, { location }]) => (location.isKey ? [String(key.value)] : [])));
  return (location: Location) => {
    locate ??= locator(sent, { ...format, identify });
    const steps = lineage(location);
    const firstSecret = steps.findIndex(({ name }) => name !== undefined && secretNames.has(name));
    return locate(steps[firstSecret]?.parent ?? location, location.node.start);
  };
}
