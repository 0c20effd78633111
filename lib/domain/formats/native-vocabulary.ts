export const PROVIDER_TYPES = [
  "openai",
  "azure_openai",
  "anthropic",
  "bedrock",
  "vertex_ai",
  "gemini",
  "openai_compatible",
] as const;
export const ROUTING_STRATEGIES = ["weighted", "fallback"] as const;
export const GUARDRAIL_SCOPES = ["request", "response", "both"] as const;

export const DATA_CATEGORIES = ["pii", "phi", "pfi", "pci", "insurance", "secrets", "code"] as const;
export const DATA_ACTIONS = ["monitor", "partial_redact", "redact", "block"] as const;

/** A hostile prompt has no part that could be redacted, so these are only watched or blocked. */
export const THREAT_CATEGORIES = ["prompt_injection", "jailbreak", "hate", "violence", "fraud"] as const;
export const THREAT_ACTIONS = ["monitor", "block"] as const;
