import { switchAt } from "@/lib/domain/document/tree";
import {
  changed,
  extended,
  granted,
  narrowed,
  removed,
  switchedOff,
  switchedOn,
  widened,
} from "@/lib/domain/risks/judges";
import {
  access,
  doubtful,
  hadParent,
  harmless,
  isInOldItem,
  known,
  only,
  under,
  watched,
  type Pair,
  type RiskRule,
} from "@/lib/domain/risks/rules";

const isOpen = ({ after }: Pair): boolean => Boolean(after) && !switchAt(after, "auth");

const OF_ENDPOINT = "The setting {field} of a pass-through endpoint";
const OF_SERVER = "The setting {field} of the MCP server {owner}";

/** What the proxy serves besides models. */
export const ENDPOINT_RULES: RiskRule[] = [
  ...under(
    "pass_through_endpoints",
    access(
      "pass_through_endpoints[*]",
      "A pass-through endpoint",
      (pair) => !pair.before && isOpen(pair) && "would be added that needs no key",
    ),
    // Newer releases ask for a key by default and older ones do not, so both readings count.
    access(
      "pass_through_endpoints[*].auth",
      "Authentication of a pass-through endpoint",
      switchedOff(),
      switchedOff(true),
    ),
    access(
      "pass_through_endpoints[*].headers",
      "The headers that a pass-through endpoint adds for anyone",
      only(({ parent }) => parent && isOpen(parent), extended),
    ),
    access("include_subpath forward_headers", OF_ENDPOINT, only(isInOldItem, switchedOn())),
    access("methods", OF_ENDPOINT, widened),
    doubtful("custom_auth_parser"),
    harmless("id path default_query_params merge_query_params timeout count_tokens cost_per_request is_from_config"),
  ),
  ...under(
    "mcp_servers",
    watched("mcp_servers.*"),
    known("mcp_servers.* env env_vars"),
    access(
      "allow_all_keys delegate_auth_to_upstream oauth_passthrough dcr_bridge allow_sampling allow_elicitation",
      OF_SERVER,
      switchedOn(),
    ),
    access("available_on_public_internet", OF_SERVER, switchedOn(true)),
    access("allowed_tools allowed_params.*", "The list {field} of an MCP server", widened),
    access("disallowed_tools pinned_tools", OF_SERVER, narrowed),
    access("access_groups scopes extra_headers", OF_SERVER, only(hadParent, granted())),
    access("is_byok", OF_SERVER, switchedOff()),
    access("token_validation oauth_identity_binding", OF_SERVER, changed, removed),
    access("authorization_url registration_url issuer", OF_SERVER, changed),
    known("allowed_params"),
    doubtful(`auth_type oauth2_flow spec_path audience upstream_resource per_server_oauth_discovery token_exchange_profile
      subject_token_type id_jag_resource id_jag_subject_source`),
    harmless(`url transport name alias server_id server_name mcp_info instructions source_url created_at updated_at timeout
      protocol_version tool_name_to_description tool_name_to_display_name byok_api_key_help_url static_headers headers
      auth_value authentication_token client_id client_secret client_private_key client_private_key_id client_assertion_signing_alg
      token_url token_exchange_endpoint token_endpoint_auth_method token_storage_ttl_seconds upstream_token_header
      id_jag_resource_client_id id_jag_resource_client_secret id_jag_resource_token_endpoint aws_access_key_id
      aws_secret_access_key aws_session_token aws_region_name aws_service_name aws_role_name aws_session_name`),
  ),
];
