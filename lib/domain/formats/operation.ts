import type { Change, FieldDiff } from "@/lib/domain/diff/field-diff";
import type { FormatName } from "./names";

export const OPERATIONS = [
  "create",
  "update_config",
  "set_tags",
  "jwt_auth_settings",
  "update_custom_category",
  "prompt_store_create",
  "prompt_store_delete",
  "rollback",
  "undo",
] as const;

export type Operation = (typeof OPERATIONS)[number];

const BY_SECTION: Partial<Record<string, Operation>> = {
  tags: "set_tags",
  jwt_auth: "jwt_auth_settings",
  custom_categories: "update_custom_category",
};

/** A prompt's own fields are required, so whatever is added or removed here is a prompt or the whole store. */
function promptOperation(changes: Change[]): Operation | undefined {
  const holdsPrompts = (value: unknown): boolean => !Array.isArray(value) || value.length > 0;
  if (changes.every(({ type, after }) => type === "added" && holdsPrompts(after))) return "prompt_store_create";
  if (changes.every(({ type, before }) => type === "removed" && holdsPrompts(before))) return "prompt_store_delete";
  return undefined;
}

/** Names an edit from what it changed. */
export function classifyOperation(format: FormatName, { sections, changes }: FieldDiff): Operation {
  const [section] = sections;
  if (format !== "native" || section === undefined || sections.length > 1) return "update_config";
  return (section === "prompt_store" ? promptOperation(changes) : BY_SECTION[section]) ?? "update_config";
}
