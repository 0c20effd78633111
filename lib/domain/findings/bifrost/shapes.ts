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
import { foreignReference } from "@/lib/domain/findings/foreign-references";
import { closest, didYouMean } from "@/lib/domain/findings/spelling";
import { isOff, isReference, lowerName, plain, read } from "./reading";
import { unknownKey } from "./unknown-keys";
import { SECTIONS } from "./vocabulary";

/** Settings that Bifrost reads as a value or a reference, whatever their JSON type. */
const TAKES_ANY_SCALAR =
  /_key_config\.\w+$|^vector_store\.config|:postgres\.(?!max_)|keys\.value$|\.admin_\w+$|^encryption_key$|^mcp.*\.headers$/;
/** A plugin parses its own settings, and the enterprise sections are read by code that is not public. */
const READ_LATER = /^plugins\.config|^(?:guardrails|cluster|saml|load_balancer)_config|^audit_logs|^large_payload/;

/** What a wrong choice certainly leads to, where the source shows it. */
const WRONG_CHOICES = new Map(
  Object.entries({
    "config_store.type": "it will not start",
    "logs_store.type": "it will not start",
    "vector_store.type": "it will not start",
    "mcp.client_configs.connection_type": "it will not connect to this MCP server",
    "plugins.config:otel.protocol": "it will not load the plugin",
    "governance.routing_rules.scope": "this rule will never apply",
  }),
);

function fits(field: Field, type: string, path: string): boolean {
  if (type === "map" || type === "list") return field.type === type;
  if (TAKES_ANY_SCALAR.test(path) && field.type !== "list" && field.type !== "map") return true;
  if (type === "integer") return field.type === "number" && (field.isSealed || Number.isInteger(Number(field.text)));
  if (type === "number" || type === "boolean") return field.type === type;
  return field.type === "string" || ["env_var", "ref"].some((name) => read(field, name));
}

function wrongType(field: Field, type: string, path: string): Fault {
  const text = field.text ?? "";
  const advice =
    isReference(text) || foreignReference(text)
      ? " It looks up no reference here."
      : field.type === "string" && /^(?:-?[\d.]+|true|false)$/.test(text) && type !== "list" && type !== "map"
        ? " Remove the quotes."
        : "";
  const start = `${expectedType(field, type)}, or Bifrost`;
  return READ_LATER.test(path)
    ? warning("wrong_type", field, `${start} is likely to refuse this part of the file.${advice}`)
    : error("wrong_type", field, `${start} will not start.${advice}`);
}

function* choice(field: Field, choices: string[], path: string): Faults {
  const text = plain(field);
  if (text === undefined || choices.includes(text) || isReference(text)) return;
  const isUnread = /^(?:config|logs)_store/.test(path) && isOff(field.parent);
  if (isUnread) return;
  const effect = WRONG_CHOICES.get(path);
  const meant = closest(text, choices) ?? choices.find((one) => text.toLowerCase().startsWith(one));
  const advice = didYouMean(meant, `Use ${quoteChoices(choices)}.`);
  const message = `Bifrost knows no ${quoteName(field)} called ${quote(text)}, so ${effect ?? "it is likely to ignore or refuse the setting"}. ${advice}`;
  // Routing scopes are still being added to.
  yield (effect && (meant || !path.endsWith("scope")) ? error : warning)("unknown_value", field, message);
}

function* value(field: Field, type: string, path: string): Faults {
  if (field.type === "null" || type === "any" || field.isSealed) return;
  const outer = type.endsWith("[]") ? "list" : type.endsWith("{}") ? "map" : undefined;
  if (!fits(field, outer ?? type, path)) yield wrongType(field, outer ?? type, path);
  else if (outer) for (const inner of [...field.items, ...field.fields]) yield* value(inner, type.slice(0, -2), path);
  else if (type === "map") yield* mapping(field, path);
  else if (type.includes("|")) yield* choice(field, type.split("|"), path);
}

function* mapping(holder: Field, path: string): Faults {
  const variant = plain(holder.parent, "provider_name") ?? plain(holder.parent, "type") ?? plain(holder.parent, "name");
  const hasVariants = path.endsWith(".config") && !SECTIONS.has(path);
  // What is switched off is not parsed, and a plugin from a file has settings of its own.
  if (hasVariants && (isOff(holder.parent) || read(holder.parent, "path"))) return;
  const here = hasVariants ? `${path}:${variant}` : path;
  const section = SECTIONS.get(here);
  if (!section) return;
  for (const field of holder.fields) {
    const name = lowerName(field);
    const type = section.get(name);
    const fault = type === undefined && unknownKey(field, holder, here, section);
    if (fault) yield fault;
    if (type !== undefined) yield* value(field, type, here ? `${here}.${name}` : name);
  }
}

/** Keys, types and choices, against the vocabulary. */
export function shapes(config: Field): Iterable<Fault> {
  return mapping(config, "");
}
