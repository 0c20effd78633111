import { textAt, type Node } from "@/lib/domain/document/tree";
import {
  beyond,
  granted,
  isEmpty,
  listMembers,
  namesIn,
  narrowed,
  removed,
  switchedOn,
} from "@/lib/domain/risks/judges";
import { fieldAt, fieldsByName, listItems } from "@/lib/domain/risks/lookups";
import {
  access,
  atRoot,
  doubtful,
  harmless,
  isInOldItem,
  known,
  only,
  rootPair,
  under,
  watched,
  type Judge,
  type Pair,
  type RiskRule,
  type Side,
} from "@/lib/domain/risks/rules";

const isVersionOne = (pair: Pair, side: Side): boolean => textAt(fieldAt(rootPair(pair)[side], "version")) === "1";

/** An empty allow-list admits nothing, except under version 1, where it admits everything. */
function admitsMore(read: (list: Node | undefined) => string[]): Judge {
  const admitted = (pair: Pair, side: Side): string[] => {
    const members = read(pair[side]);
    return members.length === 0 && isVersionOne(pair, side) ? ["*"] : members;
  };
  return (pair) => {
    const old = admitted(pair, "before");
    return !old.includes("*") && beyond("would also admit", admitted(pair, "after"), old);
  };
}

/** The same for a list of mappings, each known by the first of these fields that it has. */
const admitsMoreBy = (...fields: string[]): Judge => admitsMore((list) => namesIn(list, ...fields));

function hasEmptyAllowList(root: Node | undefined): boolean {
  const lacks = (holder: Node, ...lists: string[]): boolean => lists.some((list) => isEmpty(fieldAt(holder, list)));
  const hasTools = !isEmpty(fieldAt(root, "mcp", "client_configs"));
  const isOpen = (key: Node): boolean =>
    lacks(key, "provider_configs", ...(hasTools ? ["mcp_configs"] : [])) ||
    listItems(fieldAt(key, "provider_configs")).some((config) => lacks(config, "allowed_models", "key_ids"));
  const providerKeys = [...fieldsByName(fieldAt(root, "providers")).values()].flatMap((provider) =>
    listItems(fieldAt(provider, "keys")),
  );
  return (
    listItems(fieldAt(root, "governance", "virtual_keys")).some(isOpen) ||
    providerKeys.some((key) => lacks(key, "models"))
  );
}

const opensEmptyLists: Judge = (pair) =>
  isVersionOne(pair, "after") &&
  !isVersionOne(pair, "before") &&
  hasEmptyAllowList(rootPair(pair).after) &&
  "would be 1, under which an empty allow-list admits everything";

const expiresLater: Judge = (pair) =>
  removed(pair) ||
  (Date.parse(textAt(pair.after) ?? "") > Date.parse(textAt(pair.before) ?? "") &&
    `would move to ${textAt(pair.after)}`);

const LIST = "The {field} of {owner}";

/** What each caller may reach. */
export const VIRTUAL_KEY_RULES: RiskRule[] = [
  ...atRoot(access("version", "The config's version", opensEmptyLists)),
  access("blacklisted_models", LIST, narrowed),
  ...under(
    "governance",
    harmless("virtual_keys[*] teams[*] customers[*]"),
    watched("provider_configs[*] mcp_configs[*]"),
    known("provider_configs[*] mcp_configs[*]"),
    access("virtual_keys[*].is_active", "The virtual key {owner}", switchedOn(true)),
    access("expires_at", "The expiry of the virtual key {owner}", expiresLater),
    access("allow_all_providers", "The allowance {field}", switchedOn()),
    access("provider_configs", "The providers of {owner}", admitsMoreBy("provider")),
    access("mcp_configs", "The MCP clients of {owner}", admitsMoreBy("mcp_client_name", "mcp_client_id")),
    access("allowed_models key_ids allowed_keys", LIST, admitsMore(listMembers)),
    access("provider_configs[*].keys", LIST, admitsMoreBy("key_id", "id", "name")),
    access("tools_to_execute", LIST, granted()),
    doubtful(
      "access_profile access_profile_id is_access_profile_managed assigned_user agent_grants claims business_unit_id override_mode reset_config",
    ),
    known(`provider mcp_client_name mcp_client_id virtual_key_id network_config proxy_config custom_provider_config`),
    harmless(`id name value weight metadata profile source_id virtual_key_count delete_after_expire calendar_aligned last_reset
      token_last_reset request_last_reset override_anchor_reset routing_rules pricing_overrides complexity_analyzer_config
      send_back_raw_request send_back_raw_response store_raw_request_response concurrency_and_buffer_size openai_config prompt_cache`),
  ),
  ...under(
    "mcp",
    watched("client_configs[*] virtual_mcps tool_groups"),
    known("client_configs[*]"),
    access(
      "tools_to_execute tools_to_auto_execute allowed_extra_headers",
      "The {field} of the MCP client {owner}",
      only(isInOldItem, granted()),
    ),
    access("allow_on_all_virtual_keys", "The allowance {field} of the MCP client {owner}", switchedOn()),
    doubtful("auth_type oauth_config_id"),
    harmless(`name client_id connection_type connection_string http_config websocket_config headers tool_sync_interval
      is_ping_available tool_pricing`),
  ),
];
