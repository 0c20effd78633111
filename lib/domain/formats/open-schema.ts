import { z, type ZodType } from "zod";

/** Gateways add settings every week, so a section takes unknown fields, requires none, and reads null as absent. */
export function section(fields: Record<string, ZodType> = {}): ZodType {
  return z.looseObject(Object.fromEntries(Object.entries(fields).map(([name, schema]) => [name, schema.nullish()])));
}

export function listOf(item: ZodType): ZodType {
  return z.array(item.nullable());
}

export function sectionsByName(value: ZodType): ZodType {
  return z.record(z.string(), value.nullable());
}

export const single = z.union([z.string(), z.number(), z.boolean()], "Expected a single value, not a list or mapping.");
