// Sample data. Every host is a reserved example name, and no key here opens anything.

export const SUPPORT_ASSISTANT = `
description: Answers customer questions in the help centre
tags: [support, production]
providers:
  - { label: main, type: openai, models: [gpt-4.1, gpt-4.1-mini], api_key: sample-key-support-1 }
  - { label: backup, type: anthropic, models: [claude-sonnet-4], api_key: sample-key-support-2 }
routing:
  groups:
    - name: chat
      strategy: fallback
      targets:
        - { provider: main, model: gpt-4.1 }
        - { provider: backup, model: claude-sonnet-4 }
security_guardrails:
  default_action: monitor
  categories:
    pii: { enabled: true, action: redact, scope: both }
    pci: { enabled: true, action: block, scope: request }
    prompt_injection: { enabled: true, action: block }
limits: { requests_per_minute: 600, max_tokens_per_request: 8000, timeout_seconds: 60 }
api_key_settings: { allowed_ips: [203.0.113.0/24], require_identity: true }
`;

export const LITELLM_PROXY = `# Sample LiteLLM proxy that the product teams share.
x-azure: &azure
  api_version: "2025-04-01-preview"
  timeout: 45

model_list:
  # Two regions behind one name, balanced by the router.
  - model_name: chat
    litellm_params:
      <<: *azure
      model: azure/gpt-4.1
      api_base: https://west.llm.example.com
      api_key: sample-key-west-1
      rpm: 900
  - model_name: chat
    litellm_params:
      <<: *azure
      model: azure/gpt-4.1
      api_base: https://north.llm.example.com
      api_key: sample-key-north-1
      rpm: 450
  - model_name: embeddings
    litellm_params:
      model: openai/text-embedding-3-small
      api_key: os.environ/OPENAI_API_KEY
      tpm: 2_000_000

guardrails:
  - guardrail_name: mask-pii
    litellm_params:
      guardrail: presidio
      mode: pre_call
      default_on: true

router_settings:
  routing_strategy: simple-shuffle
  num_retries: 2

litellm_settings:
  drop_params: True
  max_budget: 4000 # US dollars a month

general_settings:
  master_key: sample-master-key
  database_url: postgresql://litellm:sample-password@db.example.com:5432/litellm
`;

export const LITELLM_REASONING_MODEL = `  - model_name: reasoning
    litellm_params:
      model: anthropic/claude-sonnet-4
      api_key: sample-key-reasoning
      max_tokens: 16000
`;

export const AGENTS_PROXY = `# Sample LiteLLM proxy for internal agents.
model_list:
  - model_name: planner
    litellm_params:
      model: anthropic/claude-sonnet-4
      api_key: os.environ/ANTHROPIC_API_KEY
  - model_name: worker
    litellm_params:
      model: openai/gpt-4.1-mini
      api_key: sample-key-agents
  - model_name: embeddings
    litellm_params:
      model: openai/text-embedding-3-small
      api_key: sample-key-agents

router_settings:
  num_retries: 2

general_settings:
  master_key: os.environ/LITELLM_MASTER_KEY
`;

const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

export const BIFROST_GATEWAY = json({
  providers: {
    openai: {
      keys: [
        { name: "search-primary", value: "sample-key-search", models: ["gpt-4.1-mini"], weight: 0.8 },
        { name: "search-spare", value: "env.OPENAI_SPARE_KEY", models: ["gpt-4.1-mini"], weight: 0.2 },
      ],
      network_config: { default_request_timeout_in_seconds: 30, max_retries: 2 },
    },
  },
  client: { enable_logging: true, enforce_auth_on_inference: true },
  governance: { budgets: [{ id: "search-monthly", max_limit: 1500, reset_duration: "1M" }] },
});

export const PORTKEY_ROUTER = json({
  strategy: { mode: "fallback" },
  retry: { attempts: 2 },
  request_timeout: 20000,
  targets: [
    { provider: "anthropic", api_key: "sample-key-review-1", override_params: { model: "claude-sonnet-4" } },
    { provider: "openai", api_key: "sample-key-review-2", override_params: { model: "gpt-4.1" } },
  ],
});

export const AGENTGATEWAY_TOOLS = `llm:
  port: 4000
  policies:
    apiKey:
      mode: strict
      keys:
        - key: sample-key-agents
          metadata: { name: agents }
    localRateLimit:
      - { maxTokens: 600, tokensPerFill: 600, fillInterval: 1m }
  models:
    - name: planner
      provider: anthropic
      params:
        model: claude-sonnet-4
        apiKey: $ANTHROPIC_API_KEY
mcp:
  port: 3000
  targets:
    - name: tickets
      mcp:
        host: https://tickets.example.com/mcp
`;

export const KUBERNETES_ROUTE = `apiVersion: v1
kind: Secret
metadata:
  name: translation-key
  namespace: gateway
stringData:
  apiKey: sample-key-translation
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: translation-route
  namespace: gateway
data:
  upstream: https://translate.llm.example.com/v1
  timeout: 30s
`;
