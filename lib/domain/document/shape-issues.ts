import type { z, ZodType } from "zod";

export type ShapeIssue = { steps: PropertyKey[]; message: string };

const KINDS: Record<string, string> = {
  array: "a list",
  object: "a mapping of fields",
  record: "a mapping of fields",
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
};

/** Zod's own messages can repeat their input; these only say what was expected. */
function messageFor(issue: z.core.$ZodRawIssue): string {
  switch (issue.code) {
    case "invalid_type":
      return issue.input === undefined
        ? "This field is required."
        : `Expected ${KINDS[issue.expected] ?? issue.expected}.`;
    case "invalid_value":
      return `Expected one of: ${issue.values.join(", ")}.`;
    case "too_small":
      if (issue.origin === "array") return `Add at least ${issue.minimum}.`;
      if (issue.origin === "string") {
        return issue.minimum === 1 ? "This field cannot be empty." : `Use at least ${issue.minimum} characters.`;
      }
      return `Must be ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}.`;
    case "too_big":
      if (issue.origin === "string") return `Use at most ${issue.maximum} characters.`;
      return issue.origin === "array" ? `List at most ${issue.maximum}.` : `Must be at most ${issue.maximum}.`;
    case "invalid_format":
      return `Not a valid ${issue.format === "regex" ? "value" : issue.format}.`;
    default:
      return "Not a valid value.";
  }
}

export type Checked<T> = { data: T; issues?: undefined } | { data?: undefined; issues: ShapeIssue[] };

export function checkShape<T>(schema: ZodType<T>, data: unknown): Checked<T> {
  const result = schema.safeParse(data, { error: messageFor });
  if (result.success) return { data: result.data };
  return {
    issues: result.error.issues.flatMap((issue) =>
      issue.code === "unrecognized_keys"
        ? issue.keys.map((key) => ({ steps: [...issue.path, key], message: "Unknown field." }))
        : [{ steps: issue.path, message: issue.message }],
    ),
  };
}
