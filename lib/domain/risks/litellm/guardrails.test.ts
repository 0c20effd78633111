import { settings } from "@/lib/domain/risks/testing/table";

const GUARDRAIL = "guardrail_weakened";
const INSECURE = "insecure_url";
const UNKNOWN = "unclassified";
const NONE = "";

settings(
  "litellm",
  "any guardrail",
  (params) => `guardrails: [{guardrail_name: screen, litellm_params: {guardrail: bedrock, ${params}}}]`,
  [
    [GUARDRAIL, "", ">", "unreachable_fallback: fail_open"],
    [GUARDRAIL, "", ">", "optional_params: {unreachable_fallback: fail_open}"],
    [GUARDRAIL, "", ">", "fail_on_error: false"],
    [GUARDRAIL, "default_on: true", "to", "default_on: os.environ/ON"],
    [GUARDRAIL, "", ">", "disable_exception_on_block: true"],
    [GUARDRAIL, "", ">", "experimental_use_latest_role_message_only: true"],
    [GUARDRAIL, "", ">", "skip_system_message_in_guardrail: true"],
    [GUARDRAIL, "mask_request_content: true", ">", ""],
    [GUARDRAIL, "", ">", "monitor_mode: true"],
    [GUARDRAIL, "", ">", "block_failures: false"],
    [GUARDRAIL, "", ">", "fallback_on_error: allow"],
    [GUARDRAIL, "", ">", "on_flagged: monitor"],
    [GUARDRAIL, "", ">", "on_flagged: something_new"],
    [GUARDRAIL, "", ">", "block_on_violation: false"],
    [GUARDRAIL, "pii_check: true", ">", ""],
    [GUARDRAIL, "guardrailVersion: 1", "=", "guardrailVersion: DRAFT"],
    [GUARDRAIL, "mode: pre_mcp_call", ">", "mode: during_mcp_call"],
    [GUARDRAIL, "mode: pre_call", ">", "mode: {default: pre_call, tags: {batch: logging_only}}"],
    [GUARDRAIL, "detectors: {nsfw: {enabled: true}}", ">", "detectors: {nsfw: {enabled: false}}"],
    [GUARDRAIL, "", ">", "blocked_languages: [python]"],
    [GUARDRAIL, "", ">", "confidence_threshold: 0.9"],
    [GUARDRAIL, "", ">", "optional_params: {severity_threshold: 6}"],
    [GUARDRAIL, "severity_threshold_by_category: {Hate: 2}", ">", "severity_threshold_by_category: {Hate: 6}"],
    [GUARDRAIL, "category_thresholds: {jailbreak: 0.1}", ">", "category_thresholds: {jailbreak: 0.9}"],
    [GUARDRAIL, "", ">", "categories: [Hate]"],
    ["guardrail_weakened new_host", "api_base: 'https://a.example.com'", "=", "api_base: 'https://b.example.com'"],
    [INSECURE, "", ">", "verify_ssl: false"],
    [UNKNOWN, "", "=", "strictness: 3"],
    [UNKNOWN, "lanes: [a, b]", "=", "lanes: [a]"],
    [
      UNKNOWN,
      "additional_provider_specific_params: {level: 1}",
      "=",
      "additional_provider_specific_params: {level: 2}",
    ],
    ["new_host", "", "to", "mirror: 'https://b.example.com'"],
    [NONE, "timeout: 5", "=", "timeout: 50, violation_message_template: No, description: Sample"],
    [NONE, "api_key: os.environ/OLD_KEY", "=", "api_key: os.environ/NEW_KEY"],
    [NONE, "vendor_password: sample-one", "=", "vendor_password: sample-two"],
    [NONE, "", "=", "unreachable_fallback: fail_closed, fail_on_error: true, on_flagged: block"],
  ],
);

settings(
  "litellm",
  "Presidio",
  (params) => `guardrails: [{guardrail_name: screen, litellm_params: {guardrail: presidio, ${params}}}]`,
  [
    [GUARDRAIL, "", ">", "presidio_score_thresholds: {ALL: 0.7}"],
    [GUARDRAIL, "presidio_score_thresholds: {ALL: 0.9, PERSON: 0.2}", ">", "presidio_score_thresholds: {ALL: 0.9}"],
    [GUARDRAIL, "", ">", "presidio_entities_deny_list: [PERSON]"],
    [GUARDRAIL, "", ">", "presidio_filter_scope: input"],
    [GUARDRAIL, "", "to", "pii_entities_config: {PERSON: MASK}"],
    [GUARDRAIL, "", ">", "mock_redacted_text: fine"],
    [GUARDRAIL, "", "=", "presidio_language: de"],
  ],
);

settings(
  "litellm",
  "the content filter",
  (params) => `guardrails: [{guardrail_name: screen, litellm_params: {guardrail: litellm_content_filter, ${params}}}]`,
  [
    [GUARDRAIL, "categories: [{category: a}, {category: b}]", ">", "categories: [{category: a}]"],
    [GUARDRAIL, "categories: [{category: a, action: BLOCK}]", ">", "categories: [{category: a, action: MASK}]"],
    [GUARDRAIL, "categories: [{category: a}]", ">", "categories: [{category: a, enabled: false}]"],
    [GUARDRAIL, "severity_threshold: low", ">", ""],
    [GUARDRAIL, "blocked_words_file: words.yaml", ">", ""],
    [NONE, "", "to", "categories: [{category: a, action: MASK, severity_threshold: high}]"],
  ],
);

settings(
  "litellm",
  "Pillar",
  (params) => `guardrails: [{guardrail_name: screen, litellm_params: {guardrail: pillar, ${params}}}]`,
  [
    [GUARDRAIL, "on_flagged_action: block", ">", ""],
    [GUARDRAIL, "fallback_on_error: block", ">", ""],
  ],
);

settings(
  "litellm",
  "Gray Swan",
  (params) => `guardrails: [{guardrail_name: screen, litellm_params: {guardrail: grayswan, ${params}}}]`,
  [
    [GUARDRAIL, "optional_params: {fail_open: false}", ">", ""],
    [GUARDRAIL, "", ">", "optional_params: {violation_threshold: 0.8}"],
  ],
);

settings(
  "litellm",
  "Prisma AIRS",
  (params) => `guardrails: [{guardrail_name: screen, litellm_params: {guardrail: panw_prisma_airs, ${params}}}]`,
  [[GUARDRAIL, "", ">", "mask_response_content: true"]],
);

settings(
  "litellm",
  "tool rules",
  (rules) => `guardrails: [{guardrail_name: tools, litellm_params: {guardrail: tool_permission, rules: [${rules}]}}]`,
  [
    [GUARDRAIL, "", ">", "{id: a, tool_name: Bash, decision: allow}"],
    [GUARDRAIL, "{id: a, tool_name: Bash, decision: deny}", ">", ""],
    [GUARDRAIL, "{id: a, tool_name: Read, decision: allow}", "=", "{id: a, tool_name: .*, decision: allow}"],
    [
      GUARDRAIL,
      "{id: a, decision: deny}, {id: b, decision: allow}",
      ">",
      "{id: b, decision: allow}, {id: a, decision: deny}",
    ],
    [GUARDRAIL, "{id: a, decision: allow, allowed_param_patterns: {to: x}}", ">", "{id: a, decision: allow}"],
  ],
);

settings("litellm", "a new guardrail", (item) => `guardrails: [${item}]`, [
  [
    GUARDRAIL,
    "{guardrail_name: a, litellm_params: {guardrail: grayswan, policy_id: p, fail_open: true, strictness: 3}}",
    ">",
    "",
  ],
]);

settings("litellm", "a policy", (fields) => `policies: {base: {description: Sample, ${fields}}}`, [
  [GUARDRAIL, "guardrails: {add: [a, b]}", ">", "guardrails: {add: [a]}"],
  [GUARDRAIL, "inherit: all", ">", "inherit: all, guardrails: {remove: [a]}"],
  [GUARDRAIL, "inherit: all", ">", ""],
  [GUARDRAIL, "", ">", "condition: {model: chat}"],
  [GUARDRAIL, "pipeline: {steps: [{guardrail: a}]}", ">", "pipeline: {steps: [{guardrail: a, on_fail: allow}]}"],
  [
    GUARDRAIL,
    "pipeline: {steps: [{guardrail: a, on_pass: next}, {guardrail: b}]}",
    ">",
    "pipeline: {steps: [{guardrail: a}, {guardrail: b}]}",
  ],
  [UNKNOWN, "", "=", "exempt: [a]"],
  [NONE, "notes: One", "=", "notes: Two"],
]);

settings("litellm", "attachments", (items) => `policy_attachments: [${items}]`, [
  [GUARDRAIL, "{policy: a, scope: '*'}", ">", ""],
  [GUARDRAIL, "{policy: a, scope: '*'}", ">", "{policy: a, teams: [x]}"],
  [GUARDRAIL, "{policy: a, teams: [x, y]}", ">", "{policy: a, teams: [x]}"],
  [GUARDRAIL, "{policy: a, teams: [x]}", ">", "{policy: a, teams: [x], models: [chat]}"],
  [GUARDRAIL, "{policy: a, scope: '*'}", "=", "{policy: b, scope: '*'}"],
  [NONE, "{policy: a, scope: '*'}, {policy: a, keys: [x]}", "=", "{policy: a, scope: '*'}"],
]);
