import type { PathWriter } from "@/lib/domain/document/paths";
import { textAt, type MapNode, type Node, type Scalar } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import { namedValues, type NamedValue } from "@/lib/domain/nested/named-values";
import { isVariableSection } from "@/lib/domain/secrets/variables";
import { fieldsByName } from "./lookups";
import type { UngradedRisk } from "./risk";
import type { Pair } from "./rules";

const scalar = (value: string): Scalar => ({ kind: "scalar", value, style: "plain", start: 0, end: 0 });

function mapping(fields: [name: string, value: Node][]): MapNode {
  return {
    kind: "map",
    start: 0,
    overridden: [],
    entries: fields.map(([name, value]) => ({ key: scalar(name), value })),
  };
}

/** Where each value that `asMapping` made really stands. */
const origins = new WeakMap<Node, Location>();

/** Variables and flags as the fields of a mapping, so that the rules for fields apply to them. */
export function asMapping(values: NamedValue[]): MapNode {
  return mapping(
    values.map(({ name, value, location }) => {
      const node = scalar(value);
      origins.set(node, location);
      return [name.replace(/^-+/, "").replaceAll("-", "_"), node];
    }),
  );
}

export const realLocation = (location: Location): Location => origins.get(location.node) ?? location;

function listVariables(location: Location, node: Node | undefined): NamedValue[] {
  if (node?.kind !== "map") return node ? namedValues({ ...location, node }) : [];
  return [...fieldsByName(node)].map(([name, value]) => ({
    name,
    value: textAt(value) ?? `\${${name}}`,
    location: { node: value, parent: location, name },
  }));
}

/** Judges a container's environment as if it were the `environment_variables` of a gateway's config. */
export function environmentRisks(
  { before, after, location }: Pair,
  paths: PathWriter,
  judge: (before: Node, after: Node) => UngradedRisk[],
): UngradedRisk[] {
  if (!isVariableSection(location.name ?? "")) return [];
  const [old, next] = [listVariables(location, before), listVariables(location, after)];
  const asConfig = (variables: NamedValue[]): Node => mapping([["environment_variables", asMapping(variables)]]);
  const locations = new Map(
    [...old, ...next].map((variable) => [`environment_variables.${variable.name}`, variable.location]),
  );
  return judge(asConfig(old), asConfig(next)).map((risk) => ({
    ...risk,
    path: paths.pathOf(locations.get(risk.path) ?? location),
  }));
}
