import { createApp } from "@/lib/contracts/apps";
import { createKey } from "@/lib/contracts/keys";
import type { Scope } from "@/lib/domain/access/principal";
import type { FormatName } from "@/lib/domain/formats/names";
import type { Client } from "./client";

const MODELS = ["gpt-4.1", "gpt-4.1-mini", "claude-haiku"];
const WORDS =
  "the order was sent on Monday and has not arrived, so please check its status and tell me what I can do next".split(
    " ",
  );

const prose = (from: number, words: number): string =>
  Array.from({ length: words }, (_, index) => WORDS[(from * 7 + index * (1 + (from % 5))) % WORDS.length]).join(" ");

/** A request log that is about 1 KB as it is stored. Every fiftieth prompt holds a key, which has to be scrubbed. */
export function sampleLog(number: number, time: number): object {
  const leak = number % 50 === 0 ? ` sk-proj-sample${number}00000000` : "";
  return {
    request: {
      id: `req-${number}`,
      timestamp: new Date(time).toISOString(),
      endpoint: "/v1/chat/completions",
      model: MODELS[number % 3],
      provider: "openai",
      status_code: number % 40 ? 200 : 429,
    },
    tokens: { request: 200 + (number % 300), response: 50 + (number % 90) },
    latency_ms: { total: 400 + (number % 900) },
    payload: { request_text: prose(number, 14) + leak, response_text: prose(number + 1, 14) },
    metadata: { extra_data: { team: `team-${number % 12}` } },
    cost_usd: (number % 100) / 10_000,
  };
}

export function ndjson(rows: object[]): Buffer {
  return Buffer.from(rows.map((row) => JSON.stringify(row)).join("\n"));
}

/** A LiteLLM file with a key in each deployment. Sixteen of them come to 4 KB. */
export function liteLlmConfig(deployments: number): string {
  const deployment = (index: number): string => `  # Sample deployment ${index}, which the product teams share
  - model_name: chat-${index}
    litellm_params:
      model: azure/gpt-4.1
      api_base: https://region-${index}.llm.example.com
      api_key: sample-key-${index}-0123456789
      api_version: "2025-04-01-preview"
      rpm: 600
`;
  return `model_list:\n${Array.from({ length: deployments }, (_, index) => deployment(index)).join("")}router_settings:\n  timeout: 30\n`;
}

/** Sets the one field that the scripts change. */
export function withTimeout(content: string, seconds: number): string {
  return content.replace(/(?<=timeout"?: )\d+/, String(seconds));
}

export async function addApp(
  admin: Client,
  name: string,
  content: string,
  format: FormatName = "litellm",
): Promise<{ app: string }> {
  await admin.call(createApp, { body: { name, format, content } });
  return { app: name };
}

export async function addKey(admin: Client, scope: Scope, app?: string): Promise<string> {
  return (await admin.call(createKey, { body: { name: "Sample key", scopes: [scope], app } })).key;
}
