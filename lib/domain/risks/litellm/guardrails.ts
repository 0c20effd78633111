import { textAt } from "@/lib/domain/document/tree";
import {
  added,
  changed,
  extended,
  milder,
  moved,
  moves,
  oneSided,
  narrowed,
  narrowedBy,
  removed,
  restricted,
  switchedOff,
  switchedOn,
} from "@/lib/domain/risks/judges";
import { fieldAt, listItems } from "@/lib/domain/risks/lookups";
import {
  doubtful,
  guardrail,
  keepsParent,
  only,
  under,
  watched,
  type Judge,
  type Pair,
  type RiskRule,
  type Side,
} from "@/lib/domain/risks/rules";
import { MODE_RULES } from "./guardrail-modes";
import { OPTION_RULES } from "./guardrail-options";
import { TOOL_RULES } from "./tool-rules";

const ACTIONS = [
  "allow",
  "monitor",
  "alert",
  "warn",
  "inject_system_message",
  "passthrough",
  "rewrite",
  "mask",
  "end_session",
  "block",
];
const SEVERITIES = ["high", "medium", "low"];
/** A parameter stands beside the guardrail's kind, or one level down in optional_params. */
const guardrailKind = ({ parent }: Pair, side: Side): string =>
  textAt(fieldAt(parent?.[side], "guardrail") ?? fieldAt(parent?.parent?.[side], "guardrail")) ?? "";

/** A default that differs for some kinds of guardrail. */
function defaultFor<Value>(kinds: string, theirs: Value, usual: Value): (pair: Pair, side: Side) => Value {
  return (pair, side) => (kinds.split(" ").includes(guardrailKind(pair, side)) ? theirs : usual);
}

/** Azure counts severities, and the content filter names them. */
const severityRaised: Judge = (pair) =>
  /^\d+$/.test(textAt(pair.after ?? pair.before) ?? "") ? moves("rise", 2)(pair) : milder(SEVERITIES, "medium")(pair);

/** The content filter lists mappings, Gray Swan names its categories, and Azure checks all unless some are listed. */
function categoriesLost(pair: Pair): ReturnType<Judge> {
  if (listItems(pair.before ?? pair.after)[0]?.kind === "map") return narrowedBy("category")(pair);
  return (pair.before ?? pair.after)?.kind === "map" ? narrowed(pair) : restricted(pair);
}

const thresholdForAll = ({ parent }: Pair, side: Side): number => Number(textAt(fieldAt(parent?.[side], "ALL")) ?? 0);
const hasBothSides = ({ before, after }: Pair): boolean => Boolean(before && after);

const SETTING = "The setting {field} of {owner}";
const CHECK = "The check {field} of {owner}";
const LIST = "The {field} of {owner}";
const ACTION = "The action of {owner}";

/** These pick a policy that is kept by the guardrail's vendor, so another one may check anything or nothing. */
const POLICIES = `guardrailIdentifier guardrailVersion template_id guard_name policy_id policy_name profile_name project_id
  detector_id evaluation_id deployment_name pangea_input_recipe pangea_output_recipe deepkeep_firewall_id sdk_guardrail_id
  pre_checkpoint_id post_checkpoint_id file_checkpoint_id`;
const SCORES = `score_threshold content_filter_threshold pii_confidence_threshold prompt_attack_threshold`;

export const GUARDRAIL_RULES: RiskRule[] = under(
  "guardrails",
  watched("guardrails[*]"),
  guardrail("guardrails[*]", "The guardrail {owner}", removed),

  // When it runs, and on what
  guardrail("default_on", "Running {owner} on every request", switchedOff()),
  ...MODE_RULES,
  guardrail("presidio_filter_scope presidio_run_on", "The guardrail {owner}", oneSided),
  guardrail("enabled_roles", LIST, restricted),
  guardrail(
    `experimental_use_latest_role_message_only only_scan_new_messages scan_only_tool_results skip_unscannable_attachments
    skip_system_message_in_guardrail skip_tool_message_in_guardrail streaming_end_of_stream_only streaming_scan_in_background`,
    SETTING,
    switchedOn(),
  ),
  guardrail("streaming_sampling_rate", SETTING, moves("rise", 5)),
  guardrail("max_input_chars", SETTING, only(hasBothSides, moves("fall", 0))),

  // Who checks
  guardrail(`litellm_params.guardrail ${POLICIES}`, "What checks for the guardrail {owner}", changed, removed),
  guardrail(
    "api_base base_url api_endpoint akto_base_url presidio_analyzer_api_base presidio_anonymizer_api_base",
    "The host that checks for the guardrail {owner}",
    moved,
  ),
  guardrail("mock_redacted_text", "A fixed answer in place of the check by {owner}", added),

  // What it looks for
  guardrail("pii_entities_config", "The entities that {owner} checks", narrowed, restricted),
  guardrail("patterns blocked_words", LIST, narrowedBy("pattern", "pattern_name", "keyword")),
  guardrail("categories", LIST, categoriesLost),
  guardrail("blocked_languages", LIST, restricted),
  guardrail(
    `assertions blocklistNames policy_ids policy_names detectors checks route_templates utterances competitors callbacks
    required_claims`,
    LIST,
    narrowed,
  ),
  guardrail("custom_routes", LIST, narrowedBy("route_name", "name")),
  guardrail(
    "plugins_used",
    LIST,
    narrowedBy("name"),
    only(added, () => "would replace the usual ones"),
  ),
  guardrail("presidio_entities_deny_list", "The entities that {owner} ignores", extended),
  guardrail("blocked_words_file custom_routes_file presidio_ad_hoc_recognizers criteria", SETTING, changed, removed),
  guardrail("category_file", SETTING, changed, added),
  guardrail("competitor_intent_config", SETTING, removed),
  guardrail(
    "verify_issuer verify_audience access_token_discovery_uri token_introspection_endpoint",
    SETTING,
    changed,
    removed,
  ),
  guardrail(
    "presidio_language",
    SETTING,
    ({ before, after }) => (textAt(before) ?? "en") !== (textAt(after) ?? "en") && "would be changed",
  ),
  guardrail("enabled", "A check of {owner}", switchedOff(true)),
  guardrail(
    `prompt_injections hallucinations_check grounding_check pii_check content_moderation_check tool_selection_quality_check
    check_tool_results inspect_embeddings scan_raw_request scan_tool_descriptions_as_text contextual_grounding_from_messages
    streaming_buffer_until_moderated fail_if_no_application haltOnBlocklistHit mask`,
    CHECK,
    switchedOff(),
  ),
  guardrail("detect_execution_intent", SETTING, switchedOn(true)),

  // How sure it has to be
  guardrail("presidio_score_thresholds.*", "The threshold of {owner} for {field}", moves("rise", thresholdForAll)),
  guardrail(
    "category_thresholds.*",
    "The threshold of {owner} for {field}",
    only(hasBothSides, moves("rise", 0)),
    removed,
  ),
  guardrail(
    "severity_threshold_by_category.*",
    "The threshold of {owner} for {field}",
    moves("rise", 2),
    only(keepsParent, removed),
  ),
  guardrail("severity_threshold", LIST, severityRaised),
  guardrail("confidence_threshold violation_threshold", LIST, moves("rise", 0.5)),
  guardrail("similarity_threshold", LIST, moves("rise", 0.75)),
  guardrail(SCORES, LIST, moves("rise", 0)),
  guardrail("end_session_after_n_fails", SETTING, only(hasBothSides, moves("rise", 0)), removed),

  // What it does with a hit
  guardrail("pii_entities_config.*", "What {owner} does with {field}", milder(["mask", "block"], "")),
  guardrail("action on_flagged on_disallowed_action", ACTION, milder(ACTIONS, "block")),
  guardrail("on_flagged_action", ACTION, milder(ACTIONS, defaultFor("pillar grayswan", "monitor", "block"))),
  guardrail("on_violation", ACTION, milder(ACTIONS, defaultFor("mcp_security", "block", "warn"))),
  guardrail("block_on_violation block_on_detection", "Blocking by {owner}", switchedOff(true)),
  guardrail(
    "monitor_mode logging_only async_mode disable_exception_on_block anonymize_input mask_on_block",
    SETTING,
    switchedOn(),
  ),
  // Prisma AIRS masks what it would otherwise block. The others mask what they would otherwise pass on.
  guardrail(
    "mask_request_content mask_response_content",
    SETTING,
    (pair) =>
      (["panw_prisma_airs", "model_armor"].includes(guardrailKind(pair, "after")) && switchedOn()(pair)) ||
      (guardrailKind(pair, "after") !== "panw_prisma_airs" && switchedOff()(pair)),
  ),

  // What it does when it cannot check
  guardrail("unreachable_fallback", SETTING, milder(["fail_open", "fail_closed"], "fail_closed")),
  guardrail("fallback_on_error", SETTING, milder(["allow", "block"], defaultFor("pillar", "allow", "block"))),
  guardrail("fail_on_error block_failures block_on_error", SETTING, switchedOff(true)),
  guardrail("fail_open", SETTING, switchedOn(defaultFor("grayswan", true, false))),

  ...TOOL_RULES,

  doubtful(POLICIES),
  ...OPTION_RULES,
);
