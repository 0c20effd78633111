import { switchAt, textAt, type Node } from "@/lib/domain/document/tree";
import {
  changed,
  extended,
  granted,
  milder,
  narrowed,
  removed,
  switchedOff,
  switchedOn,
  widened,
} from "@/lib/domain/risks/judges";
import { fieldAt, listItems } from "@/lib/domain/risks/lookups";
import {
  access,
  atRoot,
  doubtful,
  harmless,
  limit,
  only,
  rootPair,
  rule,
  under,
  watched,
  type Pair,
  type RiskRule,
} from "@/lib/domain/risks/rules";
import { hasStore, isFileTheTruth, isOn } from "./reading";

const needsKey = (plugin: Node | undefined): boolean =>
  isOn(plugin) && switchAt(plugin, "config", "is_vk_mandatory") === true;

/** The first replaces the others, so moving from one to another changes nothing. */
const ENFORCING = ["enforce_auth_on_inference", "enforce_governance_header", "enforce_scim_auth"];
const isEnforced = (client: Node | undefined): boolean =>
  switchAt(client, "enforce_auth_on_inference") ?? ENFORCING.some((field) => switchAt(client, field));

/** The section at the top is read only when governance has none. */
const findSignIn = (root: Node | undefined): Node | undefined =>
  fieldAt(root, "governance", "auth_config") ?? fieldAt(root, "auth_config");

function signsIn(root: Node | undefined): boolean {
  return switchAt(fieldAt(findSignIn(root), "is_enabled")) === true;
}

const endsSignIn = (pair: Pair): boolean => signsIn(rootPair(pair).before) && !signsIn(rootPair(pair).after);

const losesStore = (pair: Pair): boolean => hasStore(rootPair(pair).before) && !hasStore(rootPair(pair).after);

function needsStoreForAccess(pair: Pair): boolean {
  const { before, after } = rootPair(pair);
  return signsIn(before) || signsIn(after) || isEnforced(fieldAt(before, "client"));
}

const hasBudgets = (pair: Pair): boolean =>
  listItems(fieldAt(rootPair(pair).after, "governance", "budgets")).length > 0;

const CHECK = "The check {field}";
const LIST = "The list {field}";

export const ACCESS_RULES: RiskRule[] = [
  ...atRoot(
    watched("client governance auth_config saml_config scim_config access_profiles"),
    access(
      "config_store",
      "The config store",
      (pair) =>
        losesStore(pair) &&
        needsStoreForAccess(pair) &&
        "would be switched off, and Bifrost then skips its authentication",
    ),
    limit(
      "config_store",
      "The config store",
      (pair) =>
        losesStore(pair) && hasBudgets(pair) && "would be switched off, and budgets then start anew at each restart",
    ),
    rule(
      "unclassified",
      "source_of_truth",
      "The file",
      (pair) => isFileTheTruth(rootPair(pair).before) && "would no longer win over Bifrost's database",
    ),
    doubtful("setup_token"),
  ),
  access(
    ENFORCING.join(" "),
    CHECK,
    only(({ parent }) => !isEnforced(parent?.after), switchedOff()),
  ),
  // Newer versions enforce it by default and older ones do not, so both readings count.
  access("enforce_auth_on_inference", CHECK, switchedOff(true)),
  // As Bifrost's Helm chart spells them.
  access("authConfig.isEnabled", "Authentication", switchedOff()),
  access("enforceAuthOnInference enforceGovernanceHeader", CHECK, switchedOff()),
  access("enforce_vk_object_ownership", CHECK, switchedOff()),
  access("auth_config.is_enabled", "Authentication", (pair) => endsSignIn(pair) && "would be switched off"),
  access(
    "auth_config",
    "Authentication",
    ({ after, before, ...pair }) =>
      !before && after && !fieldAt(after, "is_enabled") && endsSignIn(pair) && "would be switched off",
  ),
  access(
    "admin_username admin_password",
    "The {field}, without which nobody has to sign in,",
    only(
      (pair) =>
        signsIn(rootPair(pair).after) && !textAt(fieldAt(findSignIn(rootPair(pair).after), pair.location.name ?? "")),
      removed,
    ),
  ),
  access(
    `disable_auth_on_inference disableAuthOnInference allowDirectKeys allow_direct_keys mcp_enable_temp_token_auth bifrost_mcp_allow_writes allow_private_network`,
    "The allowance {field}",
    switchedOn(),
  ),
  access("whitelisted_routes", "The routes that need no key", extended),
  access("allowed_origins allowedOrigins", "The list of allowed origins", widened),
  access("header_filter_config.allowlist", "The headers that callers may pass on", widened),
  access("header_filter_config.denylist required_headers", LIST, narrowed),
  access("mcp_oauth_private_allowlist oauth_private_allowlist a2a_private_allowlist", LIST, granted()),
  access("dual_credential_conflict_behavior", "The setting {field}", milder(["prefer_idp", "error"], "prefer_idp")),
  access(
    "plugins[*]",
    "A virtual key",
    ({ before, after }) => needsKey(before) && !needsKey(after) && "would no longer be required",
  ),
  ...under(
    "saml_config scim_config",
    access("enabled", "Single sign-on", switchedOff()),
    access(
      "provider issuerUrl tenantId clientId audience appIdUri cloud userIdField teamIdsField rolesField",
      "The {field} of single sign-on",
      changed,
    ),
    access("audience", "The {field} of single sign-on", removed),
    harmless("clientSecret apiToken"),
  ),
  ...under(
    "client",
    doubtful(`mcp_server_auth_mode oauth2_server_config vk_rotation_cooldown mcp_code_mode_limits
      skip_access_profile_user_virtual_key_creation skip_access_profile_user_virtual_key_deletion`),
    harmless(`drop_excess_requests initial_pool_size prometheus_labels enable_logging log_retention_days logging_headers
      allowed_headers disable_db_pings_in_health enable_litellm_fallbacks compat async_job_result_ttl routing_chain_max_depth
      hide_deleted_virtual_keys_in_filters hidden_request_types delete_expired_virtual_keys dump_errors_in_console_logs
      extra_fields_placement webhook_config bifrost_url a2a_store_raw_request_response a2a_external_client_url
      skills_external_client_url mcp_external_client_url mcp_client_metadata_url mcp_tool_execution_timeout
      mcp_code_mode_binding_level mcp_tool_sync_interval mcp_disable_auto_tool_inject mcp_openapi_max_spec_mb`),
  ),
];
