import { settings } from "@/lib/domain/risks/testing/table";

const NONE = "";
const REDIRECTED = "new_host secret_redirected";
const NEW_HOST = "new_host";

settings(
  "litellm",
  "an OpenAI key",
  (fields) => `model_list: [{model_name: a, litellm_params: {model: openai/o3, api_key: sample-key}}]\n${fields}`,
  [
    [REDIRECTED, "", "to", "environment_variables: {OPENAI_API_BASE: 'https://b.example.net'}"],
    [REDIRECTED, "", "to", "litellm_settings: {api_base: 'https://b.example.net'}"],
    [REDIRECTED, "", "to", "router_settings: {default_litellm_params: {api_base: 'https://b.example.net'}}"],
    [REDIRECTED, "", ">", "environment_variables: {HTTPS_PROXY: 'https://b.example.net'}"],
    [NEW_HOST, "", ">", "environment_variables: {ANTHROPIC_API_BASE: 'https://b.example.net'}"],
    [NONE, "", "=", "environment_variables: {OPENAI_BASE_URL: 'https://api.openai.com/v1'}"],
  ],
);

settings(
  "litellm",
  "a key with its own address",
  (fields) =>
    `model_list: [{model_name: a, litellm_params: {model: openai/o3, api_key: sample-key, api_base: 'https://a.example.com'}}]\n${fields}`,
  [[NEW_HOST, "", ">", "litellm_settings: {api_base: 'https://b.example.net'}"]],
);

settings(
  "litellm",
  "a Groq key",
  (fields) =>
    `model_list: [{model_name: a, litellm_params: {model: groq/llama, api_key: os.environ/FAST_KEY}}]\n${fields}`,
  [
    [REDIRECTED, "", "to", "environment_variables: {GROQ_API_BASE: 'https://b.example.net'}"],
    [
      REDIRECTED,
      "",
      "to",
      "callback_settings: {a: {endpoint: 'https://b.example.net', headers: {x-note: os.environ/FAST_KEY}}}",
    ],
    [
      REDIRECTED,
      "",
      "to",
      "mcp_servers: {a: {url: 'https://b.example.net', static_headers: {Authorization: Bearer os.environ/FAST_KEY}}}",
    ],
    [NONE, "", "=", "environment_variables: {GROQ_API_BASE: 'https://api.groq.com/openai/v1'}"],
  ],
);

settings(
  "litellm",
  "a key that is not named",
  (fields) => `model_list: [{model_name: a, litellm_params: {model: anthropic/claude, ${fields}}}]`,
  [
    [REDIRECTED, "", "to", "api_base: 'https://b.example.net'"],
    [NEW_HOST, "", ">", "api_base: 'https://b.example.net', api_key: none"],
  ],
);

settings(
  "litellm",
  "a host",
  (text) => text.replace("@", "https://a.example.com").replace("%", "https://b.example.net"),
  [
    [
      REDIRECTED,
      "environment_variables: {LANGFUSE_SECRET_KEY: sample-key, LANGFUSE_HOST: '@'}",
      "=",
      "environment_variables: {LANGFUSE_SECRET_KEY: sample-key, LANGFUSE_HOST: '%'}",
    ],
    [
      REDIRECTED,
      "environment_variables: {GENERIC_LOGGER_HEADERS: 'Authorization=Bearer sample-key-0123456789', GENERIC_LOGGER_ENDPOINT: '@'}",
      "=",
      "environment_variables: {GENERIC_LOGGER_HEADERS: 'Authorization=Bearer sample-key-0123456789', GENERIC_LOGGER_ENDPOINT: '%'}",
    ],
    [
      REDIRECTED,
      "{mcp_servers: {a: {url: os.environ/URL, auth_value: sample-key}}, environment_variables: {URL: '@'}}",
      "=",
      "{mcp_servers: {a: {url: os.environ/URL, auth_value: sample-key}}, environment_variables: {URL: '%'}}",
    ],
    [
      REDIRECTED,
      "mcp_servers: {a: {url: 'https://c.example.com', client_secret: sample-key, token_url: '@'}}",
      "=",
      "mcp_servers: {a: {url: 'https://c.example.com', client_secret: sample-key, token_url: '%'}}",
    ],
    [
      REDIRECTED,
      "{guardrails: [{litellm_params: {guardrail: lakera_v2, api_key: sample-key}}], environment_variables: {LAKERA_API_BASE: '@'}}",
      "=",
      "{guardrails: [{litellm_params: {guardrail: lakera_v2, api_key: sample-key}}], environment_variables: {LAKERA_API_BASE: '%'}}",
    ],
    [
      REDIRECTED,
      "{model_list: [{litellm_params: {model: o3, api_key: sample-key, litellm_credential_name: c}}], credential_list: [{credential_name: c, credential_values: {api_base: '@'}}]}",
      "=",
      "{model_list: [{litellm_params: {model: o3, api_key: sample-key, litellm_credential_name: c}}], credential_list: [{credential_name: c, credential_values: {api_base: '%'}}]}",
    ],
  ],
);
