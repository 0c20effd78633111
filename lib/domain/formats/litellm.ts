import { z } from "zod";
import { patterns } from "@/lib/domain/document/path-patterns";
import { child, switchAt, textAt, type Node } from "@/lib/domain/document/tree";
import { lineage } from "@/lib/domain/document/walk";
import {
  changed,
  extended,
  membersOf,
  milder,
  narrowed,
  only,
  raised,
  removed,
  rule,
  shortened,
  switchedOff,
  switchedOn,
  widened,
  type Pair,
} from "@/lib/domain/risks/rules";
import { identifyBy, type Format } from "./format";
import { listOf, section, sectionsByName, single } from "./open-schema";

const deployment = section({
  model_name: single,
  litellm_params: section({ model: single, api_base: single, api_key: single }),
  model_info: section(),
});

/** The modes that check a request. Before the call is the one that keeps it from the provider. */
function modeNarrowed(pair: Pair): string | false | undefined {
  const isStricter =
    membersOf(pair.before).join() === "logging_only" ||
    (membersOf(pair.before).join() === "during_call" && membersOf(pair.after).includes("pre_call"));
  return !isStricter && narrowed(pair);
}

const isAdded = ({ before, after }: Pair): boolean => !before && after !== undefined;
const isInGuardrail = ({ location }: Pair): boolean => lineage(location).some(({ name }) => name === "guardrails");
/** A guardrail of one's own is named as module.Class. */
const namesCode = (node: Node | undefined): boolean => textAt(node)?.includes(".") ?? false;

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
  risks: [
    rule("guardrail_weakened", "guardrails[*]", "The guardrail {owner}", removed),
    rule("guardrail_weakened", "default_on", "Running {owner} on every request", switchedOff()),
    rule("guardrail_weakened", "litellm_params.mode", "The modes of {owner}", only(isInGuardrail, modeNarrowed)),
    rule("guardrail_weakened", "litellm_params.guardrail", "The provider of the guardrail {owner}", changed),
    rule("guardrail_weakened", "pii_entities_config", "The entities that {owner} checks", narrowed),
    rule(
      "guardrail_weakened",
      "pii_entities_config.*",
      "What {owner} does with {field}",
      milder(["mask", "block"], ""),
    ),
    rule(
      "guardrail_weakened",
      "on_flagged on_flagged_action on_disallowed_action",
      "The action of {owner}",
      milder(["monitor", "rewrite", "block"], "block"),
    ),
    rule(
      "guardrail_weakened",
      "turn_off_message_logging redact_user_api_key_info",
      "The protection {field}",
      switchedOff(),
    ),
    rule(
      "limit_raised",
      "rpm tpm rpm_limit tpm_limit max_budget max_internal_user_budget max_end_user_budget budget_limit max_parallel_requests global_max_parallel_requests max_request_size_mb",
      "The limit {field} of {owner}",
      raised,
    ),
    rule("limit_raised", "budget_duration time_period", "The budget of {owner}", shortened),
    rule("auth_weakened", "master_key custom_auth", "The proxy's {field}", removed),
    rule(
      "auth_weakened",
      "enable_jwt_auth enable_oauth2_auth enforce_user_param enforce_rbac",
      "The check {field}",
      switchedOff(),
    ),
    rule("auth_weakened", "allowed_ips allowed_routes", "The list {field}", widened),
    rule("auth_weakened", "public_routes", "The routes that need no key", extended),
    rule(
      "auth_weakened",
      "allow_requests_on_db_unavailable allow_user_auth allow_client_side_credentials",
      "The allowance {field}",
      switchedOn(),
    ),
    rule("auth_weakened", "pass_through_endpoints[*].auth", "Authentication of a pass-through endpoint", switchedOff()),
    rule("insecure_url", "ssl_verify", "The check of providers' certificates", switchedOff(true)),
    rule("runs_code", "callbacks success_callback failure_callback service_callback", "The list {field}", extended),
    rule("runs_code", "include", "The files that are included", extended),
    rule(
      "runs_code",
      "custom_auth custom_key_generate custom_sso post_call_rules custom_provider_map",
      "The code in {field}",
      extended,
    ),
    rule(
      "runs_code",
      "guardrails[*]",
      "The guardrail {owner}",
      (pair) =>
        isAdded(pair) &&
        namesCode(child(child(pair.after, "litellm_params"), "guardrail")) &&
        "would run code of its own",
    ),
    rule(
      "runs_code",
      "litellm_params.guardrail",
      "The guardrail {owner}",
      ({ after }) => namesCode(after) && "would run code of its own",
    ),
    rule("runs_code", "mcp_servers.*.command mcp_servers.*.args", "The command of the MCP server {owner}", extended),
  ],
  destination({ node, name }) {
    const model =
      name === "litellm_params" && !textAt(node, "api_base") && !textAt(node, "base_url")
        ? textAt(node, "model")
        : undefined;
    // Without a prefix LiteLLM infers the vendor from the model's name.
    const vendor = model?.includes("/") ? model.split("/", 1)[0] : model?.startsWith("claude") ? "anthropic" : "openai";
    return model && (textAt(node, "custom_llm_provider") ?? vendor);
  },
};
