import { textAt } from "@/lib/domain/document/tree";
import { extended, replaced, reworded } from "@/lib/domain/risks/judges";
import { LOADER_VARIABLES, loadsCode } from "@/lib/domain/risks/processes";
import { atRoot, code, only, under, type Pair, type RiskRule } from "@/lib/domain/risks/rules";

/** Code of one's own is named as module.Class, in a file nearby or in a bucket. */
const namesCode = ({ after }: Pair): boolean => /^(?:(?:s3|gcs):\/\/|[\w/-]+(?:\.[\w/-]+)+$)/.test(textAt(after) ?? "");

export const CODE_RULES: RiskRule[] = [
  ...atRoot(code("include", "The included files", extended)),
  ...under(
    "model_list litellm_settings general_settings router_settings",
    code(
      `callbacks success_callback failure_callback input_callback service_callback service_callbacks audit_log_callbacks
      custom_provider_map litellm_settings.adapters pre_call_rules general_settings.plugins router_settings.plugins`,
      "The list {field}",
      extended,
    ),
    code(
      `custom_auth custom_key_generate custom_key_update custom_key_policy custom_sso custom_ui_sso_sign_in_handler custom_validate
      custom_team_metadata_validate custom_secret_manager post_call_rules`,
      "The code in {field}",
      replaced,
      extended,
    ),
    code("pass_through_endpoints[*].target", "The code of a pass-through endpoint", only(namesCode, replaced)),
  ),
  ...under(
    "guardrails guardrail_list",
    code("litellm_params.guardrail", "The code of the guardrail {owner}", only(namesCode, replaced)),
    code("custom_code", "The guardrail {owner}", ({ after }) => after && "would run new code"),
    code("plugins_used[*].path", "The code of the detector {owner}", replaced),
  ),
  code("mcp_tools[*].handler", "The code of the tool {owner}", replaced),
  code("mcp_servers.*.command", "The command of the MCP server {owner}", replaced),
  code("mcp_servers.*.args", "The arguments of the MCP server {owner}", reworded),
  ...under(
    "mcp_servers environment_variables",
    code(
      `${LOADER_VARIABLES.join(" ")} LITELLM_WORKER_STARTUP_HOOKS CONFIG_FILE_PATH WORKER_CONFIG LITELLM_CONFIG_BUCKET_NAME
      LITELLM_CONFIG_BUCKET_OBJECT_KEY`,
      "The variable {field}, which decides what is loaded,",
      loadsCode,
    ),
  ),
];
