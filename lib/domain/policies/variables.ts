import type { Environment } from "@marcbachmann/cel-js";
import type { Node, ScalarValue } from "@/lib/domain/document/tree";

/** With its fields known, a misspelt one is refused when the policy is saved. */
const RECORDS = {
  App: { name: "string", format: "string", environment: "string" },
  Actor: { email: "string", role: "string", groups: "list<string>" },
  Change: { path: "string", type: "string", before: "dyn", after: "dyn", secret: "bool" },
  Risk: { code: "string", severity: "string", path: "string", message: "string", traffic: "dyn" },
  Finding: { severity: "string", code: "string", path: "string", line: "int", message: "string", new: "bool" },
  Destination: { provider: "string", host: "string" },
};

const VARIABLES = {
  app: "App",
  actor: "Actor",
  changes: "list<Change>",
  risks: "list<Risk>",
  findings: "list<Finding>",
  destinations: "list<Destination>",
  config: "dyn",
  via: "string",
  now: "google.protobuf.Timestamp",
  goes_live: "bool",
};

export type Variables = Readonly<Record<keyof typeof VARIABLES, unknown>>;

type RecordName = keyof typeof RECORDS;

/** The library tells types apart by their classes. */
const CLASSES = Object.fromEntries(Object.keys(RECORDS).map((name) => [name, class {}])) as Record<
  RecordName,
  new () => object
>;

export function toRecord<Name extends RecordName>(
  name: Name,
  fields: Record<keyof (typeof RECORDS)[Name], unknown>,
): object {
  return Object.assign(new CLASSES[name](), fields);
}

export function declareVariables(language: Environment): Environment {
  for (const [name, fields] of Object.entries(RECORDS))
    language.registerType(name, { ctor: CLASSES[name as RecordName], fields });
  for (const [name, type] of Object.entries(VARIABLES)) language.registerVariable(name, type);
  return language;
}

const toScalar = (value: ScalarValue): unknown => (Number.isSafeInteger(value) ? BigInt(value as number) : value);

/** A config's value as CEL sees it. Mappings are Maps, because a field may be called `constructor`. */
export function toValue(node: Node | undefined): unknown {
  if (!node) return null;
  if (node.kind === "scalar") return toScalar(node.value);
  if (node.host) return node.host.scalar.value;
  if (node.kind === "list") return node.items.map(toValue);
  return new Map(node.entries.map(({ key, value }) => [String(key.value), toValue(value)]));
}
