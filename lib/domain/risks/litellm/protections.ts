import {
  beyond,
  changed,
  listMembers,
  milder,
  moves,
  narrowed,
  narrowedBy,
  removed,
  restricted,
  switchedOff,
  switchedOn,
} from "@/lib/domain/risks/judges";
import { doubtful, guardrail, known, under, watched, type Judge, type RiskRule } from "@/lib/domain/risks/rules";

/** Callbacks that check requests, from before LiteLLM had a section for guardrails. */
const CHECKING_CALLBACKS =
  /^(?:presidio|hide_secrets|banned_keywords|blocked_user_check|azure_content_safety|\w+_prompt_injection|\w+_moderations?)$/;

export function callbacksLost(names: RegExp): Judge {
  return ({ before, after }) =>
    beyond(
      "would no longer include",
      listMembers(before).filter((name) => names.test(name)),
      listMembers(after),
    );
}

const VERTEX_THRESHOLDS = ["off", "block_none", "block_only_high", "block_medium_and_above", "block_low_and_above"];
const PROTECTION = "The protection {field}";
const SETTING = "The setting {field}";

/** What guards content outside the section `guardrails`. */
export const PROTECTION_RULES: RiskRule[] = [
  guardrail(
    "litellm_params.guardrails default_litellm_params.guardrails pass_through_endpoints[*].guardrails",
    "The guardrails of {owner}",
    narrowed,
  ),
  guardrail(
    "request_fields response_fields",
    "The {field} that {owner} checks",
    (pair) => pair.parent?.before && restricted(pair),
  ),
  guardrail("litellm_params.guardrailConfig", "The Bedrock guardrail of {owner}", removed),
  guardrail(
    "guardrailConfig.guardrailIdentifier guardrailConfig.guardrailVersion",
    "The Bedrock guardrail of {owner}",
    changed,
  ),
  guardrail("litellm_settings.callbacks", "The list {field}", callbacksLost(CHECKING_CALLBACKS)),
  guardrail("banned_keywords_list standard_logging_payload_excluded_fields", "The list {field}", narrowed),
  guardrail("guardrail_list", "The list {field}", narrowedBy("guardrail_name")),
  guardrail("llamaguard_unsafe_content_categories llamaguard_model_name", SETTING, changed, removed),
  guardrail("llm_guard_mode", SETTING, milder(["request-specific", "key-specific", "all"], "all")),
  guardrail("google_moderation_confidence_threshold", SETTING, moves("rise", 0.8)),
  guardrail(
    `turn_off_message_logging redact_user_api_key_info redact_messages_in_exceptions global_disable_no_log_param store_audit_logs
    disable_requester_ip_address_logging heuristics_check vector_db_check llm_api_check similarity_check`,
    PROTECTION,
    switchedOff(),
  ),
  guardrail(
    `store_prompts_in_spend_logs log_raw_request_response presidio_logging_only skip_system_message_in_guardrail
    skip_tool_message_in_guardrail`,
    SETTING,
    switchedOn(),
  ),
  guardrail("allow_dynamic_callback_disabling", SETTING, switchedOn(true)),
  guardrail("litellm_settings.presidio_ad_hoc_recognizers post_call_rules pre_call_rules", SETTING, removed),
  guardrail("vertex_ai_safety_settings safety_settings", "The list {field}", narrowedBy("category")),
  ...under(
    "vertex_ai_safety_settings safety_settings",
    guardrail("threshold", "A safety threshold", milder(VERTEX_THRESHOLDS, "")),
  ),
  guardrail("azure_content_safety_params.thresholds.*", "The threshold for {field}", moves("rise", 4)),
  watched("prompt_injection_params"),
  known("reject_as_response"),
  doubtful("guardrail_name_config_map safeguards_classifier_model"),
];
