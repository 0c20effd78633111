import { change, from, table } from "./testing/table";

const CONFIG = {
  providers: [
    { label: "main", type: "openai", models: ["gpt-4.1"], api_key: "sample-key-main" },
    { label: "own", type: "openai_compatible", api_key: "sample-key-own", base_url: "https://llm.example.com/v1" },
  ],
  security_guardrails: {
    default_action: "redact",
    categories: { pii: { action: "block", scope: "both" }, pci: { enabled: true }, code: { enabled: false } },
  },
  custom_categories: [{ definition: "project-names", action: "block" }],
  limits: { requests_per_minute: 600, timeout_seconds: 60 },
  api_key_settings: { allowed_ips: ["203.0.113.0/24"], allowed_email_domains: ["example.com"], require_identity: true },
  jwt_auth: { enabled: true, issuers: ["https://id.example.com"], signing_key: "sample-signing-key" },
};

const provider = (index, fields) => change((c) => Object.assign(c.providers[index], fields));
const category = (name, fields) => change((c) => (c.security_guardrails.categories[name] = fields));
const set = (section, fields) => change((c) => Object.assign(c[section], fields));
const NEW_HOST = "The gateway would talk to a host that is new to this config";
const CATEGORIES = "guardrail_weakened security_guardrails.categories";

table("native", CONFIG, [
  ["a key is rotated", provider(0, { api_key: "sample-key-next" })],
  ["the signing key is rotated", set("jwt_auth", { signing_key: "sample-signing-next" })],
  ["the vendor's address is spelled out", provider(0, { base_url: "https://api.openai.com/v1" })],
  ["only an address's path changes", provider(1, { base_url: "https://llm.example.com/v2" })],
  ["providers are reordered", change((c) => c.providers.reverse())],
  ["a provider is renamed", provider(1, { label: "ours" })],
  ["a prompt holds a link", change((c) => (c.prompt_store = [{ id: "help", content: "http://help.example.org" }]))],
  ["a guardrail gets stricter", category("pci", { action: "block" })],
  ["a mild guardrail is added", category("phi", { action: "monitor", scope: "request" })],
  ["a guardrail that was off is removed", category("code", undefined)],
  [
    "a default that nothing inherits gets milder",
    from(category("pci", { action: "block" }), set("security_guardrails", { default_action: "monitor" })),
  ],
  ["a limit is lowered and one is added", set("limits", { requests_per_minute: 60, max_tokens_per_request: 8000 })],
  ["a range is narrowed", set("api_key_settings", { allowed_ips: ["203.0.113.128/25", "203.0.113.7"] })],
  [
    "a provider is re-pointed",
    provider(0, { base_url: "https://llm.example.net/v1" }),
    "secret_redirected providers[main].api_key: The key of provider main would be sent to another host: llm.example.net",
    `new_host providers[main].base_url: ${NEW_HOST}: llm.example.net`,
  ],
  [
    "a marker is copied to a new provider at a known host",
    change((c) => c.providers.push({ ...c.providers[1], label: "copy", api_key: c.providers[0].api_key })),
    "secret_redirected providers[copy].api_key: The key of provider copy would be sent to another host: llm.example.com",
  ],
  [
    "a provider changes its vendor",
    provider(0, { type: "anthropic" }),
    "secret_redirected providers[main].api_key: The key of provider main would be sent to another host: api.anthropic.com",
  ],
  [
    "a new host gets a new key",
    provider(1, { base_url: "https://llm.example.net", api_key: "sample-key-next" }),
    `new_host providers[own].base_url: ${NEW_HOST}: llm.example.net`,
  ],
  [
    "https becomes http",
    provider(1, { base_url: "http://llm.example.com/v1" }),
    "insecure_url providers[own].base_url: Traffic to llm.example.com would not be encrypted",
  ],
  [
    "a guardrail is switched off",
    category("pii", { enabled: false, action: "monitor" }),
    `${CATEGORIES}.pii: The pii guardrail would be switched off`,
  ],
  [
    "an action falls back to a milder default",
    category("pii", {}),
    `${CATEGORIES}.pii.action: The pii guardrail would go from block to redact`,
  ],
  [
    "a scope is narrowed",
    category("pii", { action: "block", scope: "response" }),
    `${CATEGORIES}.pii.scope: The pii guardrail would check only the response`,
  ],
  [
    "an inherited default gets milder",
    set("security_guardrails", { default_action: "monitor" }),
    "guardrail_weakened security_guardrails.default_action: The guardrails' default action would go from redact to monitor",
  ],
  [
    "the whole section of guardrails is removed",
    change((c) => delete c.security_guardrails),
    `${CATEGORIES}.pci: The pci guardrail would be removed`,
    `${CATEGORIES}.pii: The pii guardrail would be removed`,
  ],
  [
    "the last custom category is removed",
    change((c) => delete c.custom_categories),
    "guardrail_weakened custom_categories[project-names]: The project-names guardrail would be removed",
  ],
  [
    "a limit is raised and one is removed",
    change((c) => (c.limits = { requests_per_minute: 6000 })),
    "limit_raised limits.requests_per_minute: The limit requests_per_minute would rise from 600 to 6000",
    "limit_raised limits.timeout_seconds: The limit timeout_seconds would be removed",
  ],
  [
    "a range is widened",
    set("api_key_settings", { allowed_ips: ["203.0.113.7", "0.0.0.0/0"] }),
    "auth_weakened api_key_settings.allowed_ips: The list of allowed addresses would also admit 0.0.0.0/0",
  ],
  [
    "every check of callers is removed",
    change((c) => delete c.api_key_settings),
    "auth_weakened api_key_settings.allowed_email_domains: The list of allowed email domains would be removed",
    "auth_weakened api_key_settings.allowed_ips: The list of allowed addresses would be removed",
    "auth_weakened api_key_settings.require_identity: The need for a caller's identity would be switched off",
  ],
  [
    "JWT authentication is removed",
    change((c) => delete c.jwt_auth),
    "auth_weakened jwt_auth.enabled: JWT authentication would be switched off",
  ],
  [
    "another issuer is trusted",
    change((c) => c.jwt_auth.issuers.push("https://id.example.net")),
    "auth_weakened jwt_auth.issuers: The JWT list issuers would also admit https://id.example.net",
  ],
  [
    "tokens are checked against keys from elsewhere",
    set("jwt_auth", { signing_key: undefined, jwks_url: "https://id.example.net/jwks" }),
    "auth_weakened jwt_auth.jwks_url: The keys that JWTs are checked against would be changed",
    `new_host jwt_auth.jwks_url: ${NEW_HOST}: id.example.net`,
  ],
  [
    "a key holds several lines",
    provider(0, { api_key: "sample-key\nand a second line" }),
    "hidden_value providers[main].api_key: A newly sealed value holds more than a key, so it cannot be reviewed",
  ],
]);
