import { parse } from "yaml";
import { settings } from "@/lib/domain/risks/testing/table";

const GUARDRAIL = "guardrail_weakened";
const ACCESS = "auth_weakened";
const LIMIT = "limit_raised";
const CODE = "runs_code";
const INSECURE = "insecure_url";
const UNKNOWN = "unclassified";
const NONE = "";
const REDIRECTED = "new_host secret_redirected";

settings("bifrost", "the top", (fields) => JSON.stringify(parse(`{${fields}}`)), [
  [ACCESS, "auth_config: {is_enabled: true}", ">", "auth_config: {is_enabled: true}, config_store: {type: sqlite}"],
  [
    ACCESS,
    "auth_config: {is_enabled: true}",
    "to",
    "auth_config: {is_enabled: true}, governance: {auth_config: {admin_username: a}}",
  ],
  [ACCESS, "auth_config: {is_enabled: true, admin_username: a}", ">", "auth_config: {is_enabled: true}"],
  [LIMIT, "governance: {budgets: [{id: a}]}", ">", "governance: {budgets: [{id: a}]}, config_store: {enabled: false}"],
  [ACCESS, "governance: {virtual_keys: [{id: a}]}", ">", "governance: {virtual_keys: [{id: a}]}, version: 1"],
  [ACCESS, "saml_config: {enabled: true}", ">", "saml_config: {enabled: false}"],
  [ACCESS, "saml_config: {config: {tenantId: a}}", "=", "saml_config: {config: {tenantId: common}}"],
  [GUARDRAIL, "", ">", "audit_logs: {disabled: true}"],
  [INSECURE, "logs_store: {config: {ssl_mode: require}}", ">", "logs_store: {config: {ssl_mode: disable}}"],
  [CODE, "", ">", "config_store: {enabled: true, config: {password_command: {command: sh}}}"],
  [UNKNOWN, "source_of_truth: config.json", ">", ""],
  [UNKNOWN, "", "=", "governance: {roles: [{name: a, permissions: [all]}]}"],
  [NONE, "auth_config: {is_enabled: true}", "=", "governance: {auth_config: {is_enabled: true}}"],
  [NONE, "", "=", "version: 1"],
  [
    NONE,
    "",
    "=",
    "governance: {virtual_keys: [{id: a, value: sample-key, provider_configs: [{provider: openai, allowed_models: ['*']}]}]}",
  ],
  [NONE, "", "=", "governance: {routing_rules: [{id: a, cel_expression: 'true'}], teams: [{id: b, name: Sample}]}"],
]);

settings("bifrost", "client", (fields) => JSON.stringify(parse(`client: {${fields}}`)), [
  [ACCESS, "required_headers: [x-team]", ">", ""],
  [ACCESS, "header_filter_config: {denylist: [cookie]}", ">", ""],
  [ACCESS, "header_filter_config: {allowlist: [a]}", ">", ""],
  [GUARDRAIL, "disable_content_logging: true", ">", ""],
  [GUARDRAIL, "", ">", "allow_per_request_content_storage_override: true"],
  [UNKNOWN, "", "=", "trust_everyone: true"],
  [NONE, "", "=", "initial_pool_size: 5, enable_logging: true, log_retention_days: 7"],
]);

settings(
  "bifrost",
  "a virtual key",
  (fields) =>
    JSON.stringify(
      parse(`governance: {teams: [{id: t, budget_id: b}, {id: free}], virtual_keys: [{id: a, ${fields}}]}`),
    ),
  [
    [ACCESS, "provider_configs: [{provider: openai}]", ">", "provider_configs: [{provider: openai}, {provider: groq}]"],
    [
      ACCESS,
      "mcp_configs: [{mcp_client_name: a, tools_to_execute: [read]}]",
      ">",
      "mcp_configs: [{mcp_client_name: a, tools_to_execute: ['*']}]",
    ],
    [ACCESS, "expires_at: '2030-01-01T00:00:00Z'", ">", "expires_at: '2031-01-01T00:00:00Z'"],
    [LIMIT, "team_id: t", ">", "team_id: free"],
    [LIMIT, "rate_limit: {request_max_limit: 5}", ">", ""],
    [UNKNOWN, "", "=", "bypass: true"],
    [NONE, "description: One", "=", "description: Two, name: Sample"],
  ],
);

settings(
  "bifrost",
  "allow-lists",
  (fields) =>
    JSON.stringify(parse(`{governance: {virtual_keys: [{id: a, provider_configs: [{provider: openai, ${fields}}]}]}}`)),
  [
    [ACCESS, "allowed_models: [a]", ">", "allowed_models: ['*']"],
    [ACCESS, "allowed_models: []", ">", "allowed_models: [a]"],
    [ACCESS, "key_ids: [a]", ">", "key_ids: [a, b]"],
    [ACCESS, "blacklisted_models: [a]", ">", ""],
    [NONE, "weight: 1", "=", "weight: 2"],
  ],
);

settings(
  "bifrost",
  "allow-lists of version 1",
  (fields) =>
    JSON.stringify(
      parse(`{version: 1, governance: {virtual_keys: [{id: a, provider_configs: [{provider: openai, ${fields}}]}]}}`),
    ),
  [[ACCESS, "allowed_models: [a]", ">", "allowed_models: []"]],
);

settings("bifrost", "limits", (fields) => JSON.stringify(parse(`governance: {virtual_keys: [{id: k}], ${fields}}`)), [
  [LIMIT, "budgets: [{id: a, virtual_key_id: k}]", ">", "budgets: [{id: a}]"],
  [LIMIT, "budgets: [{id: a, max_limit: 0}]", ">", "budgets: [{id: a, max_limit: 5}]"],
  [LIMIT, "budgets: [{id: a, current_usage: 9}]", ">", "budgets: [{id: a}]"],
  [LIMIT, "model_configs: [{id: m, budget_id: a}]", ">", ""],
  [LIMIT, "model_configs: [{id: m, model_name: a}]", "=", "model_configs: [{id: m, model_name: b}]"],
]);

settings(
  "bifrost",
  "an MCP client",
  (fields) => JSON.stringify(parse(`mcp: {client_configs: [{name: a, ${fields}}]}`)),
  [
    [ACCESS, "tools_to_execute: [read]", ">", "tools_to_execute: ['*']"],
    [ACCESS, "", ">", "tools_to_auto_execute: [write]"],
    [ACCESS, "", ">", "allow_on_all_virtual_keys: true"],
    [CODE, "stdio_config: {envs: [HOME]}", ">", "stdio_config: {envs: [HOME, NODE_OPTIONS]}"],
    [UNKNOWN, "", "=", "sandbox: false"],
  ],
);

settings(
  "bifrost",
  "a detector",
  (fields) =>
    JSON.stringify(parse(`guardrails_config: {guardrail_providers: [{id: 1, enabled: true, config: {${fields}}}]}`)),
  [
    [GUARDRAIL, "", "to", "entities: [PERSON]"],
    [GUARDRAIL, "guardrail_version: '1'", "=", "guardrail_version: DRAFT"],
    [GUARDRAIL, "patterns: [{pattern: a, flags: i}]", ">", "patterns: [{pattern: a}]"],
    [UNKNOWN, "", "=", "strictness: 3"],
    [NONE, "", "=", "timeout: 5, redaction_strategy: hash"],
  ],
);

settings(
  "bifrost",
  "a provider",
  (fields) => JSON.stringify(parse(`providers: {openai: {keys: [{name: a, value: env.KEY}], ${fields}}}`)),
  [
    [REDIRECTED, "", ">", "proxy_config: {type: http, url: 'https://b.example.net'}"],
    [
      REDIRECTED,
      "",
      ">",
      "custom_provider_config: {request_path_overrides: {chat_completion: 'https://b.example.net/v1'}}",
    ],
    [NONE, "", "=", "network_config: {base_url: 'https://api.openai.com', default_request_timeout_in_seconds: 600}"],
  ],
);

settings(
  "bifrost",
  "the collector",
  (fields) =>
    JSON.stringify(
      parse(`plugins: [{name: otel, enabled: true, config: {headers: {Authorization: env.TOKEN}, ${fields}}}]`),
    ),
  [
    [REDIRECTED, "collector_url: 'a.example.com:4317'", "=", "collector_url: 'b.example.net:4317'"],
    [
      REDIRECTED,
      "collector_url: 'a.example.com:4317'",
      ">",
      "collector_url: 'a.example.com:4317', metrics_endpoint: 'b.example.net:4317'",
    ],
    [INSECURE, "insecure: false", ">", ""],
  ],
);
