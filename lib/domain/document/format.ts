import type { ZodType } from "zod";
import { endsWithAny, type PathPattern } from "./path-patterns";
import type { Identify } from "./paths";
import { textAt, type MapNode, type Node, type Syntax } from "./tree";
import type { Location } from "./walk";

/** What a format adds to the detection by name, context and shape that every format gets. */
export type SecretRules = {
  /** Secrets under names that do not say so. */
  places: PathPattern[];
  /** Fields whose names, or whose section's, say nothing about their values, as where users choose them. */
  freelyNamed: PathPattern[];
  /** How the gateway spells a pointer to a secret that is kept elsewhere. */
  references: RegExp[];
};

/** What it takes to read, seal, compare and merge one kind of config. */
export interface DocumentFormat {
  syntax: Syntax;
  schema: ZodType;
  /** Stored as canonical JSON, and not as it was written. */
  isCanonical?: boolean;
  /** Whether a mapping inside another file is a config of this format. A wrong yes gives it false findings. */
  isConfig?: (node: MapNode) => boolean;
  /** The formats whose configs this one may hold, by name. Its strings may then hold configs too. */
  holds?: Record<string, this>;
  secrets: SecretRules;
  identify: Identify;
  /** An id that outranks everything else when list items are matched across versions. */
  stableId?: Identify;
  /** Tells items with one identity, or with none, apart before their order does. */
  likeness?: Identify;
  unorderedLists: PathPattern[];
}

/** Identifies an item by the first of these fields that it has. */
export function identifyBy(...fields: string[]): Identify {
  return (item: Node) => {
    for (const field of fields) {
      const identity = textAt(item, field);
      if (identity) return identity;
    }
    return undefined;
  };
}

/** The format whose rules apply to a node of an expanded document. */
export function formatAt<F extends DocumentFormat>(node: Node | undefined, format: F): F {
  return (node && node.kind !== "scalar" && node.gateway && format.holds?.[node.gateway]) || format;
}

export function isUnordered(list: Location, format: DocumentFormat): boolean {
  return endsWithAny(list, formatAt(list.node, format).unorderedLists);
}

export function hasItemWith(list: Node | undefined, field: string): boolean {
  return list?.kind === "list" && list.items.some((item) => textAt(item, field) !== undefined);
}
