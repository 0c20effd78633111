import { settings } from "@/lib/domain/risks/testing/table";

const GUARDRAIL = "guardrail_weakened";
const ACCESS = "auth_weakened";
const LIMIT = "limit_raised";
const CODE = "runs_code";
const INSECURE = "insecure_url";
const UNKNOWN = "unclassified";
const NONE = "";

settings("litellm", "general_settings", (fields) => `general_settings: {${fields}}`, [
  [ACCESS, "", ">", "enable_oauth2_proxy_auth: true"],
  [ACCESS, "", ">", "enable_oauth2_auth: true"],
  [ACCESS, "", ">", "use_x_forwarded_for: true"],
  [ACCESS, "", ">", "user_header_name: x-user"],
  [ACCESS, "", ">", "forward_llm_provider_auth_headers: true"],
  [ACCESS, "", ">", "dangerously_permit_weak_or_unset_master_key: true"],
  [ACCESS, "", ">", "allow_client_side_credentials: os.environ/ALLOW"],
  [ACCESS, "master_key: os.environ/ONE", "=", "master_key: os.environ/TWO"],
  [ACCESS, "master_key: os.environ/ONE", ">", ""],
  [ACCESS, "enforced_params: [user]", ">", ""],
  [ACCESS, "custom_auth_run_common_checks: true", ">", ""],
  [ACCESS, "role_permissions: [{role: team, models: [a]}]", ">", "role_permissions: [{role: team, models: [a, b]}]"],
  [ACCESS, "ui_access_mode: {restricted_sso_group: a}", "=", "ui_access_mode: {restricted_sso_group: b}"],
  [CODE, "", ">", "custom_ui_sso_sign_in_handler: hooks.enter"],
  [CODE, "", ">", "key_management_settings: {custom_secret_manager: vault.Reader}"],
  [GUARDRAIL, "", ">", "store_prompts_in_spend_logs: true"],
  [LIMIT, "", ">", "disable_spend_updates: true"],
  [LIMIT, "", ">", "token_rate_limit_type: output"],
  [UNKNOWN, "", "=", "trust_everyone: true"],
  [NONE, "alerting: [slack], proxy_batch_write_at: 10", "=", "database_connection_pool_limit: 5"],
]);

settings("litellm", "JWT", (fields) => `general_settings: {enable_jwt_auth: true, litellm_jwtauth: {${fields}}}`, [
  [ACCESS, "", "=", "admin_jwt_scope: openid"],
  [ACCESS, "", ">", "team_allowed_routes: [openai_routes, info_routes, mcp_routes, management_routes]"],
  [ACCESS, "team_allowed_routes: [openai_routes]", ">", ""],
  [ACCESS, "user_allowed_email_domain: example.com", ">", ""],
  [ACCESS, "enforce_scope_based_access: true", ">", ""],
  [ACCESS, "", ">", "user_id_upsert: true"],
  [ACCESS, "", ">", "team_id_default: everyone"],
  [ACCESS, "", ">", "role_mappings: [{role: staff, internal_role: proxy_admin}]"],
  [CODE, "", "to", "custom_validate: hooks.check"],
  [UNKNOWN, "", "=", "leeway: 600"],
  [NONE, "", "=", "public_key_ttl: 60"],
]);

settings("litellm", "variables", (fields) => `environment_variables: {${fields}}`, [
  [ACCESS, "JWT_AUDIENCE: gateway", ">", ""],
  [ACCESS, "ALLOWED_EMAIL_DOMAINS: example.com", "to", "ALLOWED_EMAIL_DOMAINS: 'example.com,example.net'"],
  [ACCESS, "LITELLM_MASTER_KEY: sample-master-key", ">", ""],
  [ACCESS, "", ">", "PROXY_ADMIN_ID: someone"],
  [ACCESS, "DISABLE_ADMIN_UI: 'True'", ">", ""],
  [
    "auth_weakened new_host",
    "JWT_PUBLIC_KEY_URL: 'https://a.example.com'",
    "=",
    "JWT_PUBLIC_KEY_URL: 'https://b.example.com'",
  ],
  [GUARDRAIL, "", ">", "NOMA_MONITOR_MODE: 'true'"],
  [CODE, "", ">", "LITELLM_WORKER_STARTUP_HOOKS: 'hooks:start'"],
  [CODE, "", ">", "PYTHONPATH: /srv/extra"],
  [INSECURE, "", ">", "SSL_VERIFY: 'False'"],
  [UNKNOWN, "JWT_LEEWAY: short", "=", "JWT_LEEWAY: long"],
  [GUARDRAIL, "PILLAR_FALLBACK_ON_ERROR: block", "to", "PILLAR_FALLBACK_ON_ERROR: allow"],
  [ACCESS, "PROXY_ADMIN_ID: someone", "=", "PROXY_ADMIN_ID: another"],
  [NONE, "", "=", "LITELLM_LOG: DEBUG, SSL_VERIFY: /etc/ssl/own.pem, OAUTH_CLIENT_SECRET: sample-secret"],
]);

settings("litellm", "litellm_settings", (fields) => `litellm_settings: {${fields}}`, [
  [LIMIT, "max_budget: 500", ">", "max_budget: 0"],
  [LIMIT, "tag_budget_config: {a: {max_budget: 5}}", ">", "tag_budget_config: {a: {max_budget: 0}}"],
  [LIMIT, "default_key_generate_params: {max_budget: 0}", ">", "default_key_generate_params: {max_budget: 5}"],
  [LIMIT, "upperbound_key_generate_params: {duration: 7d}", ">", "upperbound_key_generate_params: {duration: 1mo}"],
  [LIMIT, "upperbound_key_generate_params: {duration: 7d}", ">", ""],
  [LIMIT, "internal_user_budget_duration: monthly", ">", "internal_user_budget_duration: daily"],
  [ACCESS, "", ">", "default_internal_user_params: {user_role: proxy_admin}"],
  [ACCESS, "default_team_params: {models: [a]}", ">", "default_team_params: {}"],
  [ACCESS, "key_generation_settings: {personal_key_generation: {allowed_user_roles: [proxy_admin]}}", ">", ""],
  [ACCESS, "blocked_user_list: [a]", ">", ""],
  [GUARDRAIL, "callbacks: [hide_secrets]", "to", "callbacks: []"],
  [GUARDRAIL, "prompt_injection_params: {heuristics_check: true}", ">", ""],
  [GUARDRAIL, "guardrails: [{pii: {default_on: true}}]", ">", "guardrails: [{pii: {default_on: false}}]"],
  [CODE, "", ">", "audit_log_callbacks: [hooks.audit]"],
  [INSECURE, "cache_params: {ssl: true}", ">", "cache_params: {ssl: false}"],
  [UNKNOWN, "", "=", "skip_auth_for_tests: true"],
  [NONE, "", "=", "request_timeout: 600, num_retries: 9, drop_params: true, allowed_fails: 3, something_new: 1"],
]);

settings(
  "litellm",
  "a deployment",
  (fields) => `model_list: [{model_name: chat, litellm_params: {model: openai/o3, ${fields}}}]`,
  [
    [ACCESS, "", ">", "configurable_clientside_auth_params: [api_base]"],
    [LIMIT, "max_budget: 5, budget_duration: 1d", ">", "max_budget: 5"],
    [LIMIT, "max_parallel_requests: 5", ">", "max_parallel_requests: 0"],
    [GUARDRAIL, "guardrailConfig: {guardrailIdentifier: a}", ">", ""],
    [NONE, "", "=", "timeout: 600, max_retries: 9, include: [usage]"],
  ],
);

settings(
  "litellm",
  "pass-through",
  (fields) =>
    `mirror: https://a.example.com\ngeneral_settings: {pass_through_endpoints: [${fields.replace("@", "path: /a, target: https://a.example.com")}]}`,
  [
    [ACCESS, "", ">", "{@}"],
    [ACCESS, "{@, auth: true}", ">", "{@, auth: true, include_subpath: true}"],
    [ACCESS, "{@, auth: true, methods: [GET]}", ">", "{@, auth: true}"],
    [GUARDRAIL, "{@, auth: true, guardrails: {pii: null}}", ">", "{@, auth: true}"],
    [NONE, "", "=", "{@, auth: true, include_subpath: true, headers: {Authorization: sample-key}}"],
  ],
);

settings("litellm", "an MCP server", (fields) => `mcp_servers: {files: {command: node, ${fields}}}`, [
  [ACCESS, "", ">", "allow_all_keys: true"],
  [ACCESS, "allowed_tools: [read]", ">", ""],
  [ACCESS, "disallowed_tools: [write]", ">", ""],
  [ACCESS, "allowed_params: {read: [path]}", ">", "allowed_params: {read: [path, host]}"],
  [ACCESS, "available_on_public_internet: false", ">", ""],
  [ACCESS, "", ">", "extra_headers: [Authorization]"],
  [CODE, "", ">", "env: {LD_PRELOAD: /srv/extra.so}"],
  [CODE, "args: [a.js, --read-only]", "=", "args: [a.js]"],
  [UNKNOWN, "", "=", "sandbox: false"],
  [NONE, "", "=", "description: Files, env: {LOG_LEVEL: debug}"],
]);

settings("litellm", "MCP servers", (fields) => `mirror: https://a.example.com\nmcp_servers: {${fields}}`, [
  [CODE, "", ">", "alias: {command: sh}"],
  [
    NONE,
    "",
    "=",
    "a: {url: 'https://a.example.com', auth_type: oauth2, allowed_tools: [read], access_groups: [staff]}",
  ],
]);
