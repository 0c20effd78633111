import type { Field } from "@/lib/domain/document/field";
import { error, expectedType, quote, quoteChoices, warning, type Faults } from "@/lib/domain/findings/finding";
import { closest, didYouMean } from "@/lib/domain/findings/spelling";
import { mappingsIn, plain, REFUSED, targetsFrom } from "./reading";

/** What the gateway's validator demands of each target. `[]` is a list of that type, and `!` a field that must be there. */
export const VALIDATED: Record<string, Record<string, string>> = {
  "": {
    strategy: "map",
    cache: "map",
    retry: "map",
    targets: "map[]",
    weight: "number",
    request_timeout: "number",
    on_status_codes: "number[]",
    forward_headers: "string[]",
    before_request_hooks: "map[]",
    after_request_hooks: "map[]",
    input_guardrails: "list",
    output_guardrails: "list",
    vertex_service_account_json: "map",
    strict_open_ai_compliance: "boolean",
    ...Object.fromEntries(
      `provider api_key custom_host aws_secret_access_key aws_access_key_id aws_session_token aws_region vertex_project_id
      vertex_region openai_project openai_organization azure_model_name azure_auth_mode`
        .split(/\s+/)
        .map((name) => [name, "string"]),
    ),
  },
  strategy: { mode: "string!", on_status_codes: "number[]", conditions: "map[]", default: "string" },
  retry: { attempts: "number!", on_status_codes: "number[]", use_retry_after_header: "boolean" },
  cache: { mode: "string!", max_age: "number" },
};
const CONDITION = { query: "map!", then: "string!" };
export const MODES = { strategy: ["single", "loadbalance", "fallback", "conditional"], cache: ["simple", "semantic"] };
/** No provider answers this fast, so the number was meant as seconds. */
const MAX_SECONDS_LIKE_TIMEOUT = 180;

export function mustBe(field: Field, type: string): string {
  const unquoted = field.type === "string" && (type === "number" || type === "boolean") ? " without quotes" : "";
  return expectedType(field, type) + unquoted;
}

function* typed(field: Field, type: string): Faults {
  const outer = type.endsWith("[]") ? "list" : type;
  if (field.isSealed) return;
  if (field.type !== outer) yield error("wrong_type", field, `${mustBe(field, outer)}, or ${REFUSED}.`);
  else if (outer !== type) for (const item of field.items) yield* typed(item, type.slice(0, -2));
}

function* validated(holder: Field | undefined, types: Record<string, string>): Faults {
  if (holder?.type !== "map") return;
  for (const [name, type] of Object.entries(types)) {
    // The validator takes no null for a field that is left out.
    const field = holder.written(name);
    if (field) yield* typed(field, type.replace("!", ""));
    else if (type.endsWith("!")) {
      const subject = holder.name === undefined ? "a condition" : quote(holder.name);
      yield error("missing_field", holder, `${REFUSED}, because ${subject} has no ${quote(name)}. Add it.`);
    }
  }
}

export function* types(config: Field): Faults {
  for (const target of targetsFrom(config)) {
    for (const [section, fields] of Object.entries(VALIDATED))
      yield* validated(section ? target.get(section) : target, fields);
    for (const condition of mappingsIn(target, "strategy", "conditions")) yield* validated(condition, CONDITION);
    for (const [section, modes] of Object.entries(MODES)) {
      const at = target.get(section, "mode");
      const mode = plain(at);
      if (!at || mode === undefined || modes.includes(mode)) continue;
      const meant = closest(mode, modes) ?? modes.find((one) => mode.replace(/[-_ ]/g, "").startsWith(one.slice(0, 8)));
      const message = `${REFUSED}, because it knows no ${section} called ${quote(mode)}. ${didYouMean(meant, `Use ${quoteChoices(modes)}.`)}`;
      yield error("unknown_value", at, message);
    }
    const timeout = target.get("request_timeout");
    const milliseconds = timeout?.type === "number" ? Number(timeout.text) : 0;
    if (timeout && milliseconds > 0 && milliseconds <= MAX_SECONDS_LIKE_TIMEOUT) {
      const message =
        "`request_timeout` is in milliseconds, so nearly every request will time out. For seconds, multiply it by 1000.";
      yield warning("unknown_value", timeout, message);
    }
  }
}
