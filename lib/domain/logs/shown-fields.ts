import type { FieldName, FieldType } from "./fields";

/** What the list API shows beside a record's fields, and a filter can name too. */
export const SHOWN_FIELDS = {
  failed: "boolean",
  timestamp: "time",
  input: "text",
  output: "text",
  foundation_model: "text",
  customer_email: "text",
  user: "text",
  organization: "text",
  organization_key__name: "text",
  routing_time: "number",
  used_custom_credential: "boolean",
  is_test: "boolean",
  is_example: "boolean",
} satisfies Record<string, FieldType>;

export type ShownField = keyof typeof SHOWN_FIELDS;

export function isShownField(name: string): name is ShownField {
  return Object.hasOwn(SHOWN_FIELDS, name);
}

export const FIELD_ALIASES = new Map<string, FieldName>([
  ["id", "unique_id"],
  ["all_tokens", "total_request_tokens"],
]);

/** The list shows these as objects or lists, which no operator compares. */
export const STRUCTURED_FIELDS = [
  "prompt_messages",
  "completion_message",
  "tools",
  "tool_choice",
  "tool_calls",
  "metadata",
];
