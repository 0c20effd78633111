import type { Field } from "@/lib/domain/document/field";
import {
  error,
  expectedType,
  quote,
  quoteChoices,
  quoteName,
  warning,
  type Fault,
  type Faults,
} from "@/lib/domain/findings/finding";
import { closest, didYouMean } from "@/lib/domain/findings/spelling";
import { isUnknowable, REFUSED } from "./reading";
import { fieldShape, findShape, ROOT_SHAPE, type Shape } from "./vocabulary";

const UNLESS_NEWER = "unless it is of a version that knows it";
/** Each unknown key is compared with every known one, so only so many in one mapping are reported. */
const MAX_UNKNOWN_KEYS = 20;

function typeFault(field: Field, { type }: Shape): Fault | undefined {
  const types = type.split("|");
  if (types.includes(field.type)) return undefined;
  const isNumber = field.type === "number";
  if (isNumber && types.includes("integer") && Number.isInteger(Number(field.text))) return undefined;
  const expected = types.includes("string") ? "string" : (types[0] ?? "");
  // Some of the settings that are published as text have a reader of their own, which takes a number too.
  return types.includes("string") && field.node.kind === "scalar"
    ? warning("wrong_type", field, `${expectedType(field, expected)}, or the gateway will probably refuse the file.`)
    : error("wrong_type", field, `${expectedType(field, expected)}, ${REFUSED}.`);
}

function* valueFaults(field: Field, { choices, max }: Shape): Faults {
  const { text = "" } = field;
  if (max !== undefined && (Number(text) > max || Number(text) < 0))
    yield error("wrong_type", field, `${quoteName(field)} must be from 0 to ${max}, ${REFUSED}.`);
  const known = choices?.split(" ");
  if (!known || field.type !== "string" || known.includes(text)) return;
  const meant = closest(text, known);
  const start = `${quote(text)} is not a value of ${quote(field.name ?? field.parent?.name ?? "")}, ${REFUSED}`;
  yield meant
    ? error("unknown_value", field, `${start}. Did you mean ${quote(meant)}?`)
    : warning("unknown_value", field, `${start}, ${UNLESS_NEWER}. Use ${quoteChoices(known)}.`);
}

/** Where a key belongs that is indented one step too little or too much. */
function findHome(name: string, shape: Shape, outer: Shape | undefined): string | undefined {
  const has = ({ fields = {} }: Shape): boolean => Object.hasOwn(fields, name);
  const inner = Object.entries(shape.fields ?? {}).filter(([, type]) => has(findShape(type)));
  if (inner.length > 0) return `Move it under ${quoteChoices(inner.map(([section]) => section))}.`;
  return outer && has(outer) ? "Move it one level out." : undefined;
}

function keyFault(field: Field, shape: Shape, outer: Shape | undefined): Fault {
  const { name = "" } = field;
  const meant = closest(name, Object.keys(shape.fields ?? {}));
  const home = meant ? undefined : findHome(name, shape, outer);
  const code = home ? "misplaced_key" : "misspelt_key";
  const advice = didYouMean(meant, home ?? "Remove it.");
  if (shape.isOpen)
    return warning(code, field, `${quote(name)} is not read here, so the gateway will run without it. ${advice}`);
  return (meant ?? home)
    ? error(code, field, `${quote(name)} is not a setting here, ${REFUSED}. ${advice}`)
    : warning(code, field, `${quote(name)} is not a setting here, ${REFUSED}, ${UNLESS_NEWER}. ${advice}`);
}

function* missingFields(map: Field, { needs = [] }: Shape, hasUnknownKey: boolean): Faults {
  const forms = needs.map((names) => names.split(" ").filter((name) => !map.written(name)));
  const fewest = Math.min(...forms.map(({ length }) => length));
  // An unknown key has its own finding, and is likely to be the missing one or a newer form.
  if (forms.length === 0 || fewest === 0 || hasUnknownKey) return;
  const names = new Set(forms.filter(({ length }) => length === fewest).flatMap((form) => form.slice(0, 1)));
  yield error("missing_field", map, `${quoteChoices(names)} is missing here, ${REFUSED}. Add it.`);
}

function* mappingFaults(map: Field, shape: Shape, outer: Shape | undefined): Faults {
  let unknownKeys = 0;
  for (const field of map.fields) {
    const inner = fieldShape(shape, field.name ?? "");
    if (inner) yield* faultsAt(field, inner, shape);
    else if (shape.fields && ++unknownKeys <= MAX_UNKNOWN_KEYS && !field.name?.includes("$"))
      yield keyFault(field, shape, outer);
  }
  yield* missingFields(map, shape, unknownKeys > 0);
}

function* faultsAt(field: Field, shape: Shape, outer?: Shape): Faults {
  if (shape.type === "any" || field.type === "null" || isUnknowable(field)) return;
  // A choice may also be written as a mapping with that one key.
  if (!shape.fields && shape.choices?.split(" ").includes(field.fields[0]?.name ?? "")) return;
  const fault = typeFault(field, shape);
  if (fault) yield fault;
  else if (field.type === "map") yield* mappingFaults(field, shape, outer);
  else if (field.type !== "list") yield* valueFaults(field, shape);
  else for (const item of field.items) yield* faultsAt(item, findShape(shape.items ?? "any"), outer);
}

/** Keys, types and values that the gateway's parser refuses. */
export const checkShapes = (config: Field): Faults => faultsAt(config, ROOT_SHAPE);
