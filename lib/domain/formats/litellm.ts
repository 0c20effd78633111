import { z } from "zod";
import { patterns } from "@/lib/domain/document/path-patterns";
import { child, switchAt, textAt, type Node } from "@/lib/domain/document/tree";
import { lineage, type Location } from "@/lib/domain/document/walk";
import { LITELLM_CHECKS } from "@/lib/domain/findings/litellm/checks";
import { fieldsOf } from "@/lib/domain/risks/lookups";
import {
  beyond,
  changed,
  extended,
  membersOf,
  milder,
  narrowed,
  narrowedBy,
  only,
  raised,
  removed,
  replaced,
  rule,
  shortened,
  switchedOff,
  switchedOn,
  under,
  widened,
  type Pair,
} from "@/lib/domain/risks/rules";
import { litellmRouting } from "@/lib/domain/routing/litellm";
import { hasItemWith, identifyBy, type Format } from "./format";
import { listOf, section, sectionsByName, single } from "./open-schema";

const deployment = section({
  model_name: single,
  litellm_params: section({ model: single, api_base: single, api_key: single }),
  model_info: section(),
});

/** Logging stops nothing, and a check before the call does all that one during the call does. */
function modeNarrowed({ before, after }: Pair): string | false {
  const modes = membersOf(after);
  const covered = [...modes, "logging_only", ...(modes.includes("pre_call") ? ["during_call"] : [])];
  return beyond("would no longer include", membersOf(before), covered);
}

/** Code of one's own is named as module.Class. */
const namesCode = ({ after }: Pair): boolean => /^[\w/-]+(?:\.[\w/-]+)+$/.test(textAt(after) ?? "");
const decides = (toolRule: Node | undefined): string | undefined => textAt(toolRule, "decision")?.toLowerCase();

/** An address may be given by a variable that the file itself sets. */
function resolved(address: Node | undefined, location: Location): Node | undefined {
  const [, variable = ""] = /^os\.environ\/(.+)/.exec(textAt(address) ?? "") ?? [];
  const root = lineage(location)[0]?.parent?.node;
  return fieldsOf(fieldsOf(root).get("environment_variables")).get(variable) ?? address;
}

export const litellm: Format = {
  syntax: "pyyaml",
  schema: section({
    model_list: listOf(deployment),
    litellm_settings: section(),
    general_settings: section({ master_key: single, database_url: single }),
    router_settings: section(),
    environment_variables: section(),
    guardrails: listOf(section({ guardrail_name: single, litellm_params: section() })),
    credential_list: listOf(section({ credential_name: single, credential_values: section() })),
    mcp_servers: sectionsByName(section()),
    include: z.array(z.string()),
  }),
  telltales: [
    "model_list",
    "litellm_settings",
    "general_settings",
    "router_settings",
    "credential_list",
    "mcp_servers",
  ],
  isConfig: (node) =>
    child(node, "model_list")?.kind === "list" ||
    ["litellm_settings", "general_settings", "router_settings"].some((name) => child(node, name)?.kind === "map") ||
    hasItemWith(child(node, "guardrails"), "guardrail_name"),
  secrets: {
    places: [],
    freelyNamed: patterns(
      "model_group_alias.*",
      "model_alias_map.*",
      "fallbacks[*].*",
      "context_window_fallbacks[*].*",
      "content_policy_fallbacks[*].*",
    ),
    references: [/oidc\/(?:google|circleci|circleci_v2|github|azure|file|env|env_path)\/\S*/],
  },
  identify: identifyBy("model_name", "guardrail_name", "credential_name", "search_tool_name", "team_id", "id", "name"),
  stableId: (item) => textAt(item, "model_info", "id"),
  // Several deployments share one model_name by design.
  likeness: (item) => {
    const model = textAt(item, "litellm_params", "model");
    return model && `${model} ${textAt(item, "litellm_params", "api_base") ?? ""}`;
  },
  unorderedLists: patterns("tags", "access_groups"),
  caveat: (root) =>
    switchAt(root, "general_settings", "store_model_in_db") ||
    switchAt(root, "environment_variables", "STORE_MODEL_IN_DB")
      ? "Only the file is governed. With store_model_in_db, LiteLLM also takes models and settings from its own database."
      : undefined,
  routing: litellmRouting,
  checks: LITELLM_CHECKS,
  risks: [
    rule("guardrail_weakened", "litellm_params.guardrails", "The guardrails of {owner}", narrowed),
    ...under(
      "guardrails",
      rule("guardrail_weakened", "guardrails[*]", "The guardrail {owner}", removed),
      rule("guardrail_weakened", "default_on", "Running {owner} on every request", switchedOff()),
      rule("guardrail_weakened", "litellm_params.mode", "The modes of {owner}", modeNarrowed),
      rule(
        "guardrail_weakened",
        "litellm_params.guardrail guardrailIdentifier",
        "What checks for the guardrail {owner}",
        changed,
      ),
      rule("guardrail_weakened", "pii_entities_config", "The entities that {owner} checks", narrowed),
      rule(
        "guardrail_weakened",
        "pii_entities_config.*",
        "What {owner} does with {field}",
        milder(["mask", "block"], ""),
      ),
      rule(
        "guardrail_weakened",
        "patterns blocked_words",
        "The {field} of {owner}",
        narrowedBy("pattern", "pattern_name", "keyword"),
      ),
      rule(
        "guardrail_weakened",
        "on_flagged on_flagged_action on_disallowed_action patterns[*].action blocked_words[*].action",
        "The action of {owner}",
        milder(["monitor", "rewrite", "mask", "block"], "block"),
      ),
      rule(
        "guardrail_weakened",
        "default_action rules[*].decision",
        "The {field} of {owner}",
        milder(["allow", "deny"], "deny"),
      ),
      rule(
        "guardrail_weakened",
        "rules[*]",
        "The rule {owner}",
        only(({ before }) => decides(before) === "deny", removed),
      ),
      rule("runs_code", "litellm_params.guardrail", "The code of the guardrail {owner}", only(namesCode, replaced)),
      rule("runs_code", "custom_code", "The guardrail {owner}", ({ after }) => after && "would run new code"),
    ),
    // Other top-level fields only hold YAML anchors, which are judged where they are used.
    ...under(
      "model_list litellm_settings general_settings router_settings",
      rule(
        "guardrail_weakened",
        "turn_off_message_logging redact_user_api_key_info",
        "The protection {field}",
        switchedOff(),
      ),
      rule(
        "limit_raised",
        `rpm tpm rpm_limit tpm_limit max_budget max_internal_user_budget max_end_user_budget budget_limit
        max_parallel_requests global_max_parallel_requests default_max_parallel_requests max_request_size_mb max_response_size_mb`,
        "The limit {field} of {owner}",
        raised,
      ),
      rule("limit_raised", "budget_duration time_period", "The budget of {owner}", shortened),
      rule("insecure_url", "ssl_verify", "The check of providers' certificates", switchedOff(true)),
      rule(
        "runs_code",
        "callbacks success_callback failure_callback service_callback service_callbacks custom_provider_map",
        "The list {field}",
        extended,
      ),
      rule("runs_code", "custom_auth custom_key_generate custom_sso post_call_rules", "The code in {field}", replaced),
    ),
    rule("auth_weakened", "master_key custom_auth", "The proxy's {field}", removed),
    rule("auth_weakened", "enforce_user_param enforce_rbac", "The check {field}", switchedOff()),
    rule("auth_weakened", "allowed_ips allowed_routes", "The list {field}", widened),
    rule("auth_weakened", "public_routes", "The routes that need no key", extended),
    rule("auth_weakened", "admin_only_routes", "The routes that only admins may call", narrowed),
    rule("auth_weakened", "ui_access_mode", "Access to the admin pages", milder(["all", "admin_only"], "all")),
    rule(
      "auth_weakened",
      `allow_requests_on_db_unavailable allow_user_auth allow_client_side_credentials
      use_client_credentials_pass_through_routes disable_responses_id_security`,
      "The allowance {field}",
      switchedOn(),
    ),
    rule(
      "auth_weakened",
      "pass_through_endpoints[*].auth",
      "Authentication of a pass-through endpoint",
      switchedOff(),
      switchedOff(true),
    ),
    rule(
      "runs_code",
      "pass_through_endpoints[*].target",
      "The code of a pass-through endpoint",
      only(namesCode, replaced),
    ),
    rule("runs_code", "include", "The included files", extended),
    rule("runs_code", "mcp_servers.*.command", "The command of the MCP server {owner}", replaced),
    rule("runs_code", "mcp_servers.*.args", "The arguments of the MCP server {owner}", extended),
  ],
  destination(location) {
    const { node, name, parent } = location;
    if (parent?.name === "pass_through_endpoints") return child(node, "target");
    if (name !== "litellm_params" && name !== "credential_values") return undefined;
    const address = [child(node, "api_base"), child(node, "base_url")].find((field) => textAt(field));
    const model = textAt(node, "model");
    // Without a prefix LiteLLM infers the vendor from the model's name.
    const vendor = model?.includes("/") ? model.split("/", 1)[0] : model?.startsWith("claude") ? "anthropic" : "openai";
    return address ? resolved(address, location) : model && (textAt(node, "custom_llm_provider") ?? vendor);
  },
};
