export const OPENAI_KEY = "sk-sample-openai-0000000000";

export const LITELLM = `# Sample gateway
model_list:
  - model_name: chat
    litellm_params:
      model: openai/gpt-4.1
      api_key: ${OPENAI_KEY}  # rotated monthly
      max_tokens: 20_000
  - model_name: summarise
    litellm_params:
      model: anthropic/claude-haiku
      api_key: os.environ/ANTHROPIC_API_KEY

router_settings:
  num_retries: 2
  timeout: 30

litellm_settings:
  drop_params: True
`;

export const NATIVE = {
  description: "Sample assistant",
  tags: ["support", "production"],
  providers: [
    { label: "main", type: "openai", models: ["gpt-4.1"], api_key: OPENAI_KEY },
    { label: "spare", type: "anthropic", models: ["claude-haiku"], api_key: "sample-anthropic-key" },
  ],
  routing: {
    groups: [
      {
        name: "chat",
        strategy: "fallback",
        targets: [
          { provider: "main", model: "gpt-4.1" },
          { provider: "spare", model: "claude-haiku" },
        ],
      },
    ],
  },
  security_guardrails: { categories: { pii: { enabled: true, action: "block" } } },
  limits: { requests_per_minute: 600 },
};

/** A change to a JSON config, made on its data. */
export const withData = (change) => (text) => {
  const data = JSON.parse(text);
  change(data);
  return data;
};
