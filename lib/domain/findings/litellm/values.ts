import type { Field } from "@/lib/domain/document/field";
import { isHosted } from "@/lib/domain/document/tree";
import { foreignReference } from "@/lib/domain/findings/foreign-references";

/** YAML 1.1's timestamps. PyYAML makes a date of one that is not in quotes. */
const TIMESTAMP =
  /^\d{4}-(?:\d\d-\d\d|\d\d?-\d\d?(?:[Tt]|[ \t]+)\d\d?:\d\d:\d\d(?:\.\d*)?(?:[ \t]*(?:Z|[-+]\d\d?(?::\d\d)?))?)$/;

export function isDate(field: Field): boolean {
  const { node, labels } = field;
  if (node.kind !== "scalar" || node.style !== "plain" || !TIMESTAMP.test(String(node.value)) || labels.includes("!"))
    return false;
  // Helm puts a date from its values in quotes when it writes the config out.
  let root = field.parent;
  while (root?.parent && root.parent.node.kind !== "scalar" && root.parent.node.gateway) root = root.parent;
  return !root?.parent || root.node.kind === "scalar" || !root.node.gateway || isHosted(root.node);
}

/** Whether the file cannot show what the value will be. A reference in a wrong spelling has a finding of its own. */
export function isOpaque(field: Field): boolean {
  const { text = "" } = field;
  return field.isSealed || text.includes("os.environ/") || foreignReference(text) !== undefined;
}

/** The text that LiteLLM will read in a field, when the file shows it. */
export function plainText(field: Field | undefined): string | undefined {
  return field?.type === "string" && !isOpaque(field) ? field.text : undefined;
}

/** The items of a list, or the one value that stands in its place. */
export function oneOrMany(field: Field | undefined): Field[] {
  return field?.type === "list" ? field.items : field ? [field] : [];
}

export function usesDatabase(config: Field): boolean {
  return Boolean(
    config.get("general_settings", "database_url") ??
    config.get("environment_variables", "DATABASE_URL") ??
    [
      config.get("general_settings", "store_model_in_db"),
      config.get("environment_variables", "STORE_MODEL_IN_DB"),
    ].find((field) => field && field.isOn !== false),
  );
}

/** Where else LiteLLM may find what the file does not define. */
export function otherSource(config: Field): string | undefined {
  if (config.list("include").length > 0) return "an included file";
  return usesDatabase(config) ? "the database" : undefined;
}
