import {
  changed,
  added,
  extended,
  granted,
  milder,
  moves,
  narrowed,
  narrowedBy,
  raised,
  removed,
  switchedOff,
  switchedOn,
  widened,
} from "@/lib/domain/risks/judges";
import {
  access,
  doubtful,
  harmless,
  isInOldItem,
  known,
  only,
  rootPair,
  under,
  watched,
  type Judge,
  type RiskRule,
} from "@/lib/domain/risks/rules";
import { variableAt, variableName } from "./variables";

export const ROLES = ["proxy_admin", "proxy_admin_viewer", "org_admin", "internal_user", "internal_user_viewer"];
/** Among litellm_settings, which mostly tune the library, a name has to suggest that it is about access or guardrails. */
const SUGGESTS_SECURITY =
  /(?:^|_)(?:auth\w*|oauth2?|jwt|sso|scim|rbac|guardrails?|permissions?|access|enforce|require)(?:_|$)/;

/** LiteLLM 1.82.6 starts without a master key if its variable is unset, and then serves every caller. */
const takenFromElsewhere: Judge = (pair) => {
  const name = variableName(pair.after);
  return (
    pair.before &&
    name &&
    !variableAt(rootPair(pair).after, name) &&
    `would come from ${name}, and every caller is served if that is unset`
  );
};

const CHECK = "The check {field}";
const ALLOWANCE = "The allowance {field}";
const LIST = "The list {field}";
const SETTING = "The setting {field}";

export const ACCESS_RULES: RiskRule[] = [
  watched("general_settings key_generation_settings"),
  watched("litellm_settings.*", SUGGESTS_SECURITY),

  // Who is let in
  access("master_key", "The proxy's {field}", removed, takenFromElsewhere),
  access(
    "custom_auth custom_key_generate custom_key_update custom_key_policy custom_sso",
    "The proxy's {field}",
    removed,
  ),
  access(
    "enable_jwt_auth enable_oauth2_auth enable_oauth2_proxy_auth",
    "Another way to sign in, {field},",
    switchedOn(),
  ),
  access(
    "oauth2_config_mappings.* user_header_name mcp_client_id_header",
    "The header that a caller's identity is taken from",
    added,
    changed,
  ),
  access("user_header_mappings", "The headers that a caller's identity is taken from", extended),
  access(
    "allowed_ips allowed_routes mcp_allowed_clients mcp_allowed_hosts mcp_allowed_origins allowed_file_extensions",
    LIST,
    widened,
  ),
  access("trusted_proxy_ranges mcp_trusted_proxy_ranges", LIST, widened),
  access(
    "mcp_internal_ip_ranges",
    LIST,
    granted("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "127.0.0.0/8", "::1/128", "fc00::/7"),
  ),
  access(
    "blocked_user_list blocked_file_extensions mcp_disabled_capabilities enforced_params required_params",
    LIST,
    narrowed,
  ),
  access("public_routes", "The routes that need no key", extended),
  access("admin_only_routes", "The routes that only admins may call", narrowed),
  access(
    "ui_access_mode",
    "Access to the admin pages",
    only(({ after }) => after?.kind !== "map", milder(["all", "admin_only"], "all")),
  ),
  access(
    "ui_access_mode.restricted_sso_group ui_access_mode.sso_group_jwt_field",
    "The group that may open the admin pages",
    changed,
    removed,
  ),
  access("user_mcp_management_mode", SETTING, milder(["view_all", "restricted"], "restricted")),
  access("drain_endpoint_token", SETTING, removed),
  access("user_api_key_cache_ttl", "How long a revoked key may go on working", moves("rise", 60)),
  access(
    `allow_requests_on_db_unavailable allow_user_auth allow_client_side_credentials use_client_credentials_pass_through_routes
    disable_responses_id_security dangerously_permit_weak_or_unset_master_key dangerously_allow_mock_testing_request_params
    use_x_forwarded_for forward_client_headers_to_llm_api forward_llm_provider_auth_headers forward_openai_org_id
    enable_public_model_hub enable_mcp_registry enable_drain_endpoint enable_openai_websocket_passthrough enable_claude_code_gateway
    allow_agents_for_team_admins allow_vector_stores_for_team_admins allow_cli_sso_verification_uri_complete
    allow_public_health_readiness_details allow_unmanaged_response_ids legacy_unscoped_spend_list_endpoints
    enable_model_config_credential_overrides public_skills_index`,
    ALLOWANCE,
    switchedOn(),
  ),
  access("scim_upsert_user health_check_details", ALLOWANCE, switchedOn(true)),
  access(
    `enforce_user_param enforce_rbac enforce_fallback_model_access custom_auth_run_common_checks reject_clientside_metadata_tags
    require_end_user_mcp_access_defined require_key_mcp_access_defined require_auth_for_metrics_endpoint require_managed_files
    mcp_require_explicit_server_scope mcp_allow_all_keys_respects_mcp_scope agent_access_default_deny search_tool_deny_by_default
    vector_store_deny_by_default scope_spend_list_endpoints_to_caller validate_end_user_id_in_db public_mcp_hub_strict_whitelist
    default_team_disabled disable_master_key_return disable_adding_master_key_hash_to_db disable_custom_api_keys
    disable_env_credential_login disable_password_login_when_sso_enabled disable_key_generate_for_org_admin
    disable_model_add_for_internal_users disable_agents_for_internal_users disable_vector_stores_for_internal_users
    disable_bedrock_agent_runtime_passthrough passthrough_managed_object_ids user_url_validation
    password_policy_check_breached_passwords password_policy_require_lowercase password_policy_require_uppercase
    password_policy_require_numbers password_policy_require_special_characters`,
    CHECK,
    switchedOff(),
  ),
  // Whether these are on unless they are named differs between releases, so both readings count.
  access("user_url_validation require_auth_for_metrics_endpoint", CHECK, switchedOff(true)),
  access(
    "password_policy_min_length failed_login_block_seconds failed_login_window_seconds",
    SETTING,
    only(({ before }) => before, moves("fall", 0)),
  ),
  access("max_failed_login_attempts max_failed_login_attempts_per_source", SETTING, raised),
  access(
    `user_url_allowed_hosts provider_url_destination_allowed_hosts allowed_client_side_s3_buckets transcribe_media_buckets
    team_admin_editable_team_fields public_model_groups public_mcp_servers public_agent_groups available_teams`,
    LIST,
    granted(),
  ),

  // What new keys, users and teams get
  access("allowed_team_member_roles allowed_user_roles", "The roles that may make keys", widened),
  access("default_internal_user_params.user_role", "The role of a new user", milder(ROLES, "internal_user_viewer")),
  access(
    "default_internal_user_params.teams default_team_params.team_member_permissions",
    "The {field} of {owner}",
    extended,
  ),
  ...under(
    "default_internal_user_params default_team_params default_key_generate_params default_team_settings role_permissions",
    access("models routes", "The {field} of {owner}", widened),
  ),
  access("role_permissions", "The roles that are held to a list", narrowedBy("role")),

  // What a deployment allows
  access("configurable_clientside_auth_params", "What callers of {owner} may set", extended),
  access("use_in_pass_through", "Lending the key of {owner} to pass-through routes", switchedOn()),
  access("model_info.access_groups", "The access groups of {owner}", only(isInOldItem, granted())),
  access("model_info.team_id", "The team that {owner} is kept for", changed, removed),
  access("model_info.blocked model_list[*].blocked", "The block on {owner}", switchedOff()),

  known("oauth2_config_mappings service_account_settings"),
  doubtful(`custom_auth_settings key_management_system use_azure_key_vault use_google_kms encryption_algorithm proxy_auth
    mcp_session_token_signing mcp_xff_num_trusted_hops max_failed_login_attempts_per_source_overrides self_serve_budget_policy
    claude_code_gateway_managed_settings personal_key_model_access_from_teams request_tag_mappings control_plane_url`),
  harmless("enable_redis_auth_cache log_auth_failure_key_identity common_cloud_provider_auth_params"),
];
