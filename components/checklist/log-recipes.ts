import type { App } from "@/lib/contracts/apps";

type Recipe = { instruction: string; lines?: string };

const RECIPES: Partial<Record<App["format"], (origin: string) => Recipe>> = {
  litellm: (origin) => ({
    instruction: "Add these lines to the config, joining them to any sections that it already has. Then call a model.",
    lines: `litellm_settings:
  callbacks: [gatebook]
callback_settings:
  gatebook:
    callback_type: generic_api
    endpoint: ${origin}/api/v1/logs/litellm
    headers:
      Authorization: os.environ/GATEBOOK_AUTHORIZATION`,
  }),
  bifrost(origin) {
    const config = {
      collector_url: `${origin}/v1/traces`,
      protocol: "http",
      trace_type: "genai_extension",
      insecure: false,
      headers: { Authorization: "env.GATEBOOK_AUTHORIZATION" },
    };
    return {
      instruction: "Add this to the config's plugins. Then call a model.",
      lines: JSON.stringify({ name: "otel", enabled: true, config }, null, 2),
    };
  },
};

/** How a gateway of this format is told to send its logs, and a command that sends one record without it. */
export function logRecipe(format: App["format"], origin: string): Recipe & { trial: string } {
  const recipe = RECIPES[format]?.(origin) ?? {
    instruction: `With that as the Authorization header, send OpenTelemetry traces to ${origin}/v1/traces, LiteLLM's generic_api callback to /api/v1/logs/litellm, or your own records to /api/v1/logs.`,
  };
  const trial = `curl ${origin}/api/v1/logs -H "Authorization: $GATEBOOK_AUTHORIZATION" -d '{"environment":"test","request":{"id":"trial","timestamp":"'$(date -u +%FT%TZ)'"}}'`;
  return { ...recipe, trial };
}
