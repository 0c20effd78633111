import { change, from, swap, table } from "@/lib/domain/risks/testing/table";

const CONFIG = {
  client: {
    enforce_auth_on_inference: true,
    allowed_origins: ["https://app.example.com"],
    max_request_body_size_mb: 100,
  },
  providers: {
    openai: { keys: [{ name: "first", value: "sample-key-first" }], network_config: { max_retries: 2 } },
    azure: { keys: [{ name: "eu", value: "env.EU_KEY", azure_key_config: { endpoint: "https://eu.example.com" } }] },
  },
  governance: {
    auth_config: { is_enabled: true, admin_password: "env.ADMIN_PASSWORD" },
    virtual_keys: [{ id: "support", value: "env.SUPPORT_KEY", rate_limit_id: "slow" }],
    budgets: [{ id: "monthly", max_limit: 500, reset_duration: "1M", virtual_key_id: "support" }],
    rate_limits: [
      { id: "slow", request_max_limit: 100, request_reset_duration: "1h" },
      { id: "fast", request_max_limit: 900, request_reset_duration: "1h" },
    ],
  },
  guardrails_config: {
    guardrail_providers: [
      {
        id: 1,
        provider_name: "regex",
        policy_name: "codes",
        enabled: true,
        config: { mode: "block", patterns: [{ pattern: "alpha" }, { pattern: "beta" }] },
      },
    ],
    guardrail_rules: [
      { id: 7, name: "everything", enabled: true, cel_expression: "true", apply_to: "both", provider_config_ids: [1] },
    ],
  },
  plugins: [{ name: "audit", enabled: false, path: "/plugins/audit.so" }],
};

const client = (fields) => change((c) => Object.assign(c.client, fields));
const network = (fields) => change((c) => Object.assign(c.providers.openai.network_config, fields));
const guardrail = (fields) => change((c) => Object.assign(c.guardrails_config.guardrail_rules[0], fields));
const detector = (fields) => change((c) => Object.assign(c.guardrails_config.guardrail_providers[0].config, fields));
const holds = (id) => change((c) => (c.governance.virtual_keys[0].rate_limit_id = id));
const RULE = 'guardrail_weakened guardrails_config.guardrail_rules["7"]';
const DETECTOR = 'guardrail_weakened guardrails_config.guardrail_providers["1"]';
const NEW_HOST = "The gateway would talk to a host that is new to this config";

table("bifrost", CONFIG, [
  ["a key is rotated", change((c) => (c.providers.openai.keys[0].value = "sample-key-next"))],
  ["a key is inserted", change((c) => c.providers.openai.keys.unshift({ name: "second", value: "env.SECOND_KEY" }))],
  ["a retry count changes", network({ max_retries: 5 })],
  ["a schema is named", change((c) => (c.$schema = "https://schema.example.org"))],
  [
    "origins are restricted for the first time",
    from(client({ allowed_origins: undefined }), client({ allowed_origins: ["https://app.example.com"] })),
  ],
  [
    "a deprecated switch gives way to its successor",
    from(
      swap("enforce_auth_on_inference", "enforce_governance_header"),
      swap("enforce_governance_header", "enforce_auth_on_inference"),
    ),
  ],
  ["a default is left unsaid", client({ max_request_body_size_mb: undefined })],
  [
    "a virtual key leaves with its limits",
    change((c) =>
      Object.assign(c.governance, { virtual_keys: [], budgets: [], rate_limits: c.governance.rate_limits.slice(1) }),
    ),
  ],
  ["a virtual key gets a lower limit", from(holds("fast"), holds("slow"))],
  [
    "patterns are inserted, described and reordered",
    detector({
      patterns: [
        { pattern: "gamma", action: "redact" },
        { pattern: "beta", description: "Sample" },
        { pattern: "alpha" },
      ],
    }),
  ],
  [
    "a guardrail checks more",
    from(
      guardrail({ sampling_rate: 50, apply_to: "input" }),
      guardrail({ sampling_rate: undefined, apply_to: "both" }),
    ),
  ],
  [
    "a guardrail that was off is removed",
    from(
      guardrail({ enabled: false }),
      change((c) => c.guardrails_config.guardrail_rules.pop()),
    ),
  ],
  [
    "a plugin is added but off",
    change((c) => c.plugins.push({ name: "other", enabled: false, path: "/plugins/other.so" })),
  ],
  [
    "a provider is re-pointed to plain http",
    network({ base_url: "http://llm.example.net" }),
    "secret_redirected providers.openai.keys[first].value: The key of provider openai would be sent to another host: llm.example.net",
    "insecure_url providers.openai.network_config.base_url: Traffic to llm.example.net would not be encrypted",
    `new_host providers.openai.network_config.base_url: ${NEW_HOST}: llm.example.net`,
  ],
  [
    "a key's own endpoint is re-pointed",
    swap("eu.example.com", "eu.example.net"),
    "secret_redirected providers.azure.keys[eu].value: The key of provider azure would be sent to another host: eu.example.net",
    `new_host providers.azure.keys[eu].azure_key_config.endpoint: ${NEW_HOST}: eu.example.net`,
  ],
  [
    "the admin's password is used as a key",
    swap("env.EU_KEY", "env.ADMIN_PASSWORD"),
    "secret_redirected providers.azure.keys[eu].value: The key of provider azure would be sent to another host: eu.example.com",
  ],
  [
    "certificates are not checked",
    network({ insecure_skip_verify: true }),
    "insecure_url providers.openai.network_config.insecure_skip_verify: The certificate of a provider's host would not be checked",
  ],
  [
    "a guardrail is switched off",
    guardrail({ enabled: false }),
    `${RULE}.enabled: The guardrail everything would be switched off`,
  ],
  [
    "a guardrail checks one direction",
    guardrail({ apply_to: "input" }),
    `${RULE}.apply_to: The guardrail everything would check only the input`,
  ],
  [
    "a guardrail samples",
    guardrail({ sampling_rate: 10 }),
    `${RULE}.sampling_rate: The percentage of requests that everything checks would fall from 100 to 10`,
  ],
  [
    "a guardrail gets a condition",
    guardrail({ cel_expression: "model == 'small'" }),
    `${RULE}.cel_expression: The condition of the guardrail everything would be changed`,
  ],
  [
    "a pattern is changed",
    swap('"beta"', '"betamax"'),
    `${DETECTOR}.config.patterns: The patterns of codes would no longer include beta`,
  ],
  [
    "a pattern only detects",
    detector({ patterns: [{ pattern: "alpha", action: "detect_only" }, { pattern: "beta" }] }),
    `${DETECTOR}.config.patterns[0].action: The action of codes would go from block to detect_only`,
  ],
  [
    "a detector no longer blocks",
    detector({ mode: "log" }),
    `${DETECTOR}.config.mode: The guardrail codes would go from block to log`,
  ],
  [
    "the whole section of guardrails is removed",
    change((c) => delete c.guardrails_config),
    `${DETECTOR}: The guardrail codes would be removed`,
    `${RULE}: The guardrail everything would be removed`,
  ],
  [
    "a budget is raised",
    change((c) => (c.governance.budgets[0].max_limit = 5000)),
    "limit_raised governance.budgets[monthly].max_limit: The max_limit of monthly would rise from 500 to 5000",
  ],
  [
    "the last budget is removed",
    change((c) => delete c.governance.budgets),
    "limit_raised governance.budgets[monthly]: The limit monthly would be removed",
  ],
  [
    "a virtual key gets a higher limit",
    holds("fast"),
    "limit_raised governance.virtual_keys[support].rate_limit_id: The rate_limit_id of support would go from slow to fast, which allows more",
  ],
  [
    "a virtual key loses its limit",
    holds(undefined),
    "limit_raised governance.virtual_keys[support].rate_limit_id: The rate_limit_id of support would be removed",
  ],
  [
    "inference needs no key",
    client({ enforce_auth_on_inference: false }),
    "auth_weakened client.enforce_auth_on_inference: The check enforce_auth_on_inference would be switched off",
  ],
  [
    "the admin's sign-in is removed",
    change((c) => delete c.governance.auth_config),
    "auth_weakened governance.auth_config.is_enabled: Authentication would be switched off",
  ],
  [
    "origins fall back to all",
    client({ allowed_origins: undefined }),
    "auth_weakened client.allowed_origins: The list of allowed origins would be removed",
  ],
  [
    "a route skips authentication",
    client({ whitelisted_routes: ["/api/config"] }),
    "auth_weakened client.whitelisted_routes: The routes that need no key would now include /api/config",
  ],
  [
    "a plugin is switched on",
    change((c) => (c.plugins[0].enabled = true)),
    "runs_code plugins[audit]: The plugin audit would now run",
  ],
  [
    "an MCP client runs a command",
    change(
      (c) => (c.mcp = { client_configs: [{ name: "files", stdio_config: { command: "npx", args: ["sample"] } }] }),
    ),
    "runs_code mcp.client_configs[files].stdio_config: The MCP client files would run a command",
  ],
  [
    "a second field overrides the first",
    swap('"max_retries": 2', '"max_retries": 2, "max_retries": 3'),
    "hidden_value providers.openai.network_config.max_retries: This field is written twice, and the last one silently overrides the first",
  ],
]);
