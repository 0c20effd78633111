import { z } from "zod";
import { isRefusal } from "@/lib/domain/errors";
import { FIELD_NAMES, isFieldName, type FieldName } from "@/lib/domain/logs/fields";
import { parseFilter, OPERATORS, parseSubject, type WrittenCondition } from "@/lib/domain/logs/filters";

export const conditionRows = z.array(
  z.object({ field: z.string(), operator: z.enum(OPERATORS), value: z.string(), connector: z.enum(["AND", "OR"]) }),
);
export type ConditionRow = z.infer<typeof conditionRows>[number];

const VALUE_NOTES: Partial<Record<FieldName, string>> = {
  status: "success or failed. The HTTP code is status_code.",
  environment: "prod or test",
  cost: "In US dollars",
  latency: "In seconds",
  time_to_first_token: "In seconds",
};

function isFilledIn({ field, operator, value }: ConditionRow): boolean {
  return field !== "" && (operator === "isnull" || value !== "");
}

function written({ value, ...row }: ConditionRow): WrittenCondition {
  if (row.operator === "isnull") return { ...row, value: true };
  return { ...row, value: row.operator === "in" ? value.split(",").map((part) => part.trim()) : value };
}

/** Why the server would refuse the row. */
export function problemWith(row: ConditionRow): string | undefined {
  try {
    if (isFilledIn(row)) parseFilter([written(row)]);
    return undefined;
  } catch (error) {
    if (isRefusal(error, "invalid_request")) return error.message;
    throw error;
  }
}

/** What keeps a plausible condition from silently matching nothing. */
export function notesOn({ field }: ConditionRow): { field?: string; value?: string } {
  if (isFieldName(field)) return { value: VALUE_NOTES[field] };
  if (field === "" || !("metadata" in parseSubject(field))) return {};
  const near = FIELD_NAMES.find((name) => name.includes(field.toLowerCase()));
  return { field: `Looked up in the metadata.${near ? ` Did you mean ${near}?` : ""}` };
}

/** The rows that are filled in and valid, as the API takes them. */
export function encodeConditions(rows: ConditionRow[]): string | undefined {
  const conditions = rows.filter((row) => isFilledIn(row) && !problemWith(row)).map(written);
  return conditions.length > 0 ? JSON.stringify(conditions) : undefined;
}
