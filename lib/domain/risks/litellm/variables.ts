import { remembered } from "@/lib/domain/collections";
import { textAt, type Node } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import { configRoot, fieldAt } from "@/lib/domain/risks/lookups";

export const REFERENCE = "os.environ/";

/** The variable that a value refers to. */
export function variableName(node: Node | undefined): string | undefined {
  const text = textAt(node);
  return text?.startsWith(REFERENCE) ? text.slice(REFERENCE.length) : undefined;
}

/** Many deployments may share one long reference. */
const nameIn = remembered((node: Node) => variableName(node));

export const variableAt = (root: Node | undefined, name: string): Node | undefined =>
  fieldAt(root, "environment_variables", name);

/** A value may be given by a variable that the file itself sets. */
export function resolveVariable(node: Node | undefined, location: Location): Node | undefined {
  const name = node && nameIn(node);
  return name ? (variableAt(configRoot(location).node, name) ?? node) : node;
}
