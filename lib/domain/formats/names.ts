export const FORMAT_NAMES = ["native", "litellm", "bifrost", "portkey", "agentgateway", "generic"] as const;

export type FormatName = (typeof FORMAT_NAMES)[number];

export const FORMAT_LABELS: Record<FormatName, string> = {
  native: "Native",
  litellm: "LiteLLM",
  bifrost: "Bifrost",
  portkey: "Portkey",
  agentgateway: "agentgateway",
  generic: "Generic",
};

/** A format's name or label, after "a" or "an". */
export const withArticle = (name: string): string => `${/^[aeiou]/i.test(name) ? "an" : "a"} ${name}`;
