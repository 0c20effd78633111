import type { Field } from "@/lib/domain/document/field";
import { error, quote, warning, type Fault, type Faults } from "@/lib/domain/findings/finding";
import { closest, didYouMean } from "@/lib/domain/findings/spelling";
import { isSaved, plain, read, REFUSED, targetsFrom } from "./reading";
import { PROVIDERS } from "./vocabulary";

const OTHER_NAMES = new Map(
  Object.entries({
    azure: "azure-openai",
    gemini: "google",
    claude: "anthropic",
    aws: "bedrock",
    "aws-bedrock": "bedrock",
  }),
);
/** With any of these, the validator no longer asks a target for a key. */
const SATISFY_VALIDATOR =
  "cache retry request_timeout before_request_hooks after_request_hooks input_guardrails output_guardrails".split(" ");

export function unknownProvider(at: Field | undefined, effect: string): Fault[] {
  const name = plain(at);
  if (!at || name === undefined || name.startsWith("@") || PROVIDERS.has(name)) return [];
  const meant = OTHER_NAMES.get(name) ?? (PROVIDERS.has(`${name}-ai`) ? `${name}-ai` : closest(name, PROVIDERS));
  const advice = didYouMean(meant, "For a server that speaks OpenAI's API, use `openai` with `custom_host`.");
  // A name that is like no other may be a provider of a newer gateway, or of the hosted service.
  return [
    (meant ? error : warning)(
      "unknown_value",
      at,
      `${effect}, because it has no provider called ${quote(name)}. ${advice}`,
    ),
  ];
}

function* credentials(target: Field, provider: string): Faults {
  const has = (name: string): boolean => target.get(name) !== undefined;
  if (provider === "vertex-ai") {
    if (has("vertex_region") && (has("vertex_project_id") || has("vertex_service_account_json"))) return;
    const message = `${REFUSED}, because \`vertex-ai\` needs \`vertex_region\`, and \`vertex_project_id\` or \`vertex_service_account_json\`. Add them.`;
    yield error("missing_field", target, message);
    return;
  }
  if (provider === "azure-openai" && !read(target, "resource_name") && !read(target, "custom_host"))
    yield warning(
      "missing_field",
      target,
      "Without `resource_name`, Portkey has no address for `azure-openai`. Add it, with `deployment_id` and `api_version`.",
    );
  const signsInOtherwise =
    ["ollama", "triton"].includes(provider) ||
    (has("aws_access_key_id") && has("aws_secret_access_key")) ||
    (provider === "azure-openai" && has("azure_auth_mode"));
  if (target.written("api_key") || signsInOtherwise) return;
  const needed = provider === "bedrock" ? "`aws_access_key_id` and `aws_secret_access_key`" : "`api_key`";
  if (!SATISFY_VALIDATOR.some(has))
    yield error(
      "missing_field",
      target,
      `${REFUSED}, because the target for ${quote(provider)} has no ${needed}. Add what is missing.`,
    );
  else if (!["api_key", "custom_host", "forward_headers", "aws_auth_type"].some((name) => read(target, name)))
    yield warning(
      "missing_field",
      target,
      `Portkey will call ${quote(provider)} with no key, because its target has no ${needed}. Add what is missing.`,
    );
}

export function* providers(config: Field): Faults {
  // The hosted service hands a saved provider down to the targets below it.
  const isHosted = [...targetsFrom(config)].some((target) => isSaved(target) && read(target, "targets"));
  for (const target of targetsFrom(config)) {
    const at = target.written("provider");
    yield* unknownProvider(at, REFUSED);
    if (read(target, "targets") || isSaved(target) || isHosted) continue;
    const provider = plain(at);
    if (provider) yield* credentials(target, provider);
    // At the root, the caller may name the provider in a header.
    else if (!at && target !== config) {
      const message =
        "Portkey cannot send requests to a target that has no `provider`, and it inherits none. Add `provider` and `api_key`.";
      yield error("missing_field", target, message);
    }
  }
}
