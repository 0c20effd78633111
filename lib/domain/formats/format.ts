import type { ZodType } from "zod";
import { endsWithAny, type PathPattern } from "@/lib/domain/document/path-patterns";
import type { Identify } from "@/lib/domain/document/paths";
import { textAt, type MapNode, type Node, type Syntax } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import type { Field } from "@/lib/domain/findings/field";
import type { Check } from "@/lib/domain/findings/finding";
import type { RiskRule } from "@/lib/domain/risks/rules";
import type { Routing } from "@/lib/domain/routing/routing";

/** What a format adds to the detection by name, context and shape that every format gets. */
export type SecretRules = {
  /** Secrets under names that do not say so. */
  places: PathPattern[];
  /** Fields whose names, or whose section's, say nothing about their values, as where users choose them. */
  freelyNamed: PathPattern[];
  /** How the gateway spells a pointer to a secret that is kept elsewhere. */
  references: RegExp[];
};

type Destination = Node | string | undefined;

/** Everything that Gatebook knows about one kind of config. */
export type Format = {
  syntax: Syntax;
  schema: ZodType;
  /** Stored as canonical JSON, and not as it was written. */
  isCanonical?: boolean;
  /** Top-level fields that suggest this format. */
  telltales: string[];
  /** Whether a mapping inside another file is a config of this format. It must be surer than the telltales are. */
  isConfig?: (node: MapNode) => boolean;
  /** The formats whose configs this one may hold, by name. Its strings may then hold configs too. */
  holds?: Record<string, Format>;
  secrets: SecretRules;
  identify: Identify;
  /** An id that outranks everything else when list items are matched across versions. */
  stableId?: Identify;
  /** Tells items with one identity, or with none, apart before their order does. */
  likeness?: Identify;
  unorderedLists: PathPattern[];
  risks: RiskRule[];
  /** Look for what the gateway will not do as its author meant. */
  checks: Check[];
  /** Reads which names the gateway serves, and its rate limits. */
  routing?: (config: Field) => Routing;
  /** For a provider or its key: the values that are its addresses, or else its vendor's name. */
  destination?: (location: Location) => Destination | Destination[];
  /** The reference that stands for a key which the gateway uses here without being told to. */
  impliedKey?: (location: Location) => string | undefined;
  /** Warns when the gateway also takes config from somewhere that a file cannot govern. */
  caveat?: (root: Node) => string | undefined;
};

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
export function formatAt(node: Node | undefined, format: Format): Format {
  return (node && node.kind !== "scalar" && node.gateway && format.holds?.[node.gateway]) || format;
}

export function isUnordered(list: Location, format: Format): boolean {
  return endsWithAny(list, formatAt(list.node, format).unorderedLists);
}

export function hasItemWith(list: Node | undefined, field: string): boolean {
  return list?.kind === "list" && list.items.some((item) => textAt(item, field) !== undefined);
}
