import { z } from "zod";
import { Refusal } from "@/lib/domain/errors";
import { isFieldName, LOG_FIELDS, type FieldName, type FieldType } from "./fields";
import { parseMoment } from "./moment";
import { scrubText, storable } from "./scrub";
import { FIELD_ALIASES, isShownField, SHOWN_FIELDS, STRUCTURED_FIELDS, type ShownField } from "./shown-fields";

const TEXT_OPERATORS = ["iexact", "contains", "icontains", "startswith", "endswith"] as const;
const ORDER_OPERATORS = ["lt", "lte", "gt", "gte"] as const;
export const OPERATORS = ["", "not", "in", "isnull", ...ORDER_OPERATORS, ...TEXT_OPERATORS] as const;
export type Operator = (typeof OPERATORS)[number];

const METADATA = "metadata__";
const MAX_CONDITIONS = 50;
export const NUMBER = /^-?[0-9]{1,30}(\.[0-9]{1,30})?([eE][-+]?[0-9]{1,2})?$/;

const scalar = z.union([z.string().max(2000), z.number(), z.boolean(), z.null()]);

/** A condition as a caller writes it. */
export const writtenCondition = z.object({
  operator: z.enum(OPERATORS).default(""),
  value: z.union([z.array(scalar).max(1000), scalar]).optional(),
  connector: z
    .string()
    .toUpperCase()
    .pipe(z.enum(["AND", "OR"]))
    .default("AND"),
});
export type WrittenCondition = z.output<typeof writtenCondition> & { field: string };

export type Subject = { field: FieldName } | { shown: ShownField } | { metadata: string };
export type Condition = {
  subject: Subject;
  type: FieldType;
  operator: Operator;
  values: (string | number | boolean)[];
};

/** Any of the inner lists, each of which needs all its conditions. Without any, everything matches. */
export type Filter = Condition[][];

/** A name that is no field is custom metadata, with or without its prefix. */
export function parseSubject(name: string): Subject {
  const field = FIELD_ALIASES.get(name) ?? name;
  if (isFieldName(field)) return { field };
  return isShownField(name)
    ? { shown: name }
    : { metadata: storable(name.startsWith(METADATA) ? name.slice(METADATA.length) : name) };
}

/** Custom metadata has no type of its own. */
export function typeOfSubject(subject: Subject): FieldType | undefined {
  if ("field" in subject) return LOG_FIELDS[subject.field].type;
  return "shown" in subject ? SHOWN_FIELDS[subject.shown] : undefined;
}

export function operatorsFor(type: FieldType): Operator[] {
  const unsupported: readonly string[] = {
    text: [],
    number: TEXT_OPERATORS,
    time: TEXT_OPERATORS,
    boolean: [...TEXT_OPERATORS, ...ORDER_OPERATORS],
  }[type];
  return OPERATORS.filter((operator) => !unsupported.includes(operator));
}

function parseCondition({ field, operator, value }: WrittenCondition): Condition {
  const refuse = (message: string): never => {
    throw new Refusal("invalid_request", `The filter on ${scrubText(field).slice(0, 100)} ${message}.`);
  };
  if (STRUCTURED_FIELDS.includes(field))
    refuse(`cannot work, because that field is no single value. Filter on input, output or ${METADATA}NAME`);
  const subject = parseSubject(field);
  const given = [value ?? []].flat().filter((item) => item !== null);
  const isOrder = ORDER_OPERATORS.some((name) => name === operator);
  // Metadata is compared as text, except for "greater than 5" and its like.
  const type =
    typeOfSubject(subject) ?? (isOrder && given.every((item) => NUMBER.test(String(item))) ? "number" : "text");
  if (!operatorsFor(type).includes(operator)) refuse(`cannot use ${operator}, because the field is a ${type}`);
  if (operator !== "isnull" && given.length === 0) refuse("needs a value");
  if ((isOrder || operator === "isnull") && given.length > 1) refuse("takes one value");

  const readers = {
    text: storable,
    time: (text: string) => parseMoment(text)?.toISOString() ?? refuse("needs an ISO 8601 time"),
    number: (text: string) => (NUMBER.test(text) ? Number(text) : refuse("needs a number")),
    boolean: (text: string) => (/^(?:true|false)$/i.test(text) ? /^t/i.test(text) : refuse("needs true or false")),
  };
  const values = (given.length > 0 ? given : [true]).map((item) =>
    readers[operator === "isnull" ? "boolean" : type](String(item)),
  );
  return { subject, type, operator, values };
}

/** A connector joins its condition to the one before, the first one's is ignored, and AND binds tighter than OR. */
export function parseFilter(written: WrittenCondition[]): Filter {
  if (written.length > MAX_CONDITIONS)
    throw new Refusal("invalid_request", `A filter can have ${MAX_CONDITIONS} conditions.`);
  const filter: Filter = [];
  for (const condition of written) {
    if (filter.length === 0 || condition.connector === "OR") filter.push([]);
    filter.at(-1)?.push(parseCondition(condition));
  }
  return filter;
}

/** The conditions in `field=value` and `field[value]=…&field[operator]=…`, in the order in which they first appear. */
export function conditionsInUrl(parameters: [string, string][]): WrittenCondition[] {
  const parts = new Map<string, Record<string, string>>();
  for (const [name, value] of parameters) {
    const [, field = name, part = "value"] = /^(.+)\[(value|operator|connector)\]$/s.exec(name) ?? [];
    if (value !== "") parts.set(field, { ...parts.get(field), [part]: value });
  }
  return [...parts].map(([field, given]) => {
    const { data } = writtenCondition.safeParse(given);
    if (data && ["", "not"].includes(data.operator)) return { ...data, field };
    throw new Refusal(
      "invalid_request",
      `The filter on ${scrubText(field).slice(0, 100)} can have only the operator "" or not in an address, and the connector AND or OR.`,
    );
  });
}
