import type { Endpoint } from "./endpoint";
import { toJsonSchema, type JsonSchema } from "./openapi";

/** `name` is a whole path, such as `items[].actor.email`. */
export type Field = { name: string; type: string; isRequired: boolean; note?: string };
export type Fields = Record<"query" | "body" | "answer", Field[]>;

const schemasIn = (value: unknown): JsonSchema[] =>
  [value].flat().filter((item): item is JsonSchema => typeof item === "object" && item !== null);
const listChoices = (schema: JsonSchema): JsonSchema[] =>
  (schema.anyOf ?? schema.oneOf)?.flatMap(listChoices) ?? [schema];

function describeType(schema: JsonSchema): string {
  const types = listChoices(schema).flatMap(({ enum: values, const: only, type = "any", items, format }) => {
    if (values ?? only !== undefined) return (values ?? [only]).map((value) => JSON.stringify(value));
    return type === "array" ? `list of ${describeType(schemasIn(items)[0] ?? {})}` : (format ?? type);
  });
  return [...new Set(types)].join(" | ");
}

function fieldsIn(schema: JsonSchema, prefix = ""): Field[] {
  return listChoices(schema).flatMap(({ properties = {}, required = [], items }) => [
    ...schemasIn(items).flatMap((item) => fieldsIn(item, `${prefix}[]`)),
    ...Object.entries(properties).flatMap(([key, value]) => {
      const [name, inner = {}] = [prefix ? `${prefix}.${key}` : key, ...schemasIn(value)];
      const fallback = inner.default === undefined ? undefined : `Default: ${JSON.stringify(inner.default)}.`;
      const note = [inner.description, fallback].filter(Boolean).join(" ") || undefined;
      return [{ name, type: describeType(inner), isRequired: required.includes(key), note }, ...fieldsIn(inner, name)];
    }),
  ]);
}

/** Everything that a route takes and gives, read from the schemas that OpenAPI publishes. */
export function listFields({ query, body, response }: Endpoint): Fields {
  const listed = (schema: Endpoint["response"]): Field[] =>
    typeof schema === "object" ? fieldsIn(toJsonSchema(schema)) : [];
  return { query: listed(query), body: listed(body), answer: listed(response) };
}
