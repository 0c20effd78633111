import { hideMarkers, type Model, type Overview } from "./overview";

export type Snippets = Record<"curl" | "python" | "node", string>;

const shellQuote = (text: string): string => `'${text.replaceAll("'", String.raw`'\''`)}'`;

/** Calls to a model through the gateway's OpenAI-style API. A JSON string is also one in Python and JavaScript. */
export function writeSnippets({ name, isEmbedding }: Model, header: Overview["header"]): Snippets {
  const model = JSON.stringify(hideMarkers(name).replaceAll("*", "MODEL"));
  const [path, field, value] = isEmbedding
    ? ["embeddings", "input", '"Hello"']
    : ["chat/completions", "messages", '[{"role": "user", "content": "Hello"}]'];
  const create = `client.${path.replace("/", ".")}.create`;
  return {
    curl: `curl "$GATEWAY_URL/v1/${path}" \\
  -H "${header ? `${header.name}: $${header.variable}` : "Authorization: Bearer $GATEWAY_KEY"}" \\
  -H "Content-Type: application/json" \\
  -d ${shellQuote(`{"model": ${model}, "${field}": ${value}}`)}`,
    python: `import os
from openai import OpenAI

client = OpenAI(
    base_url=os.environ["GATEWAY_URL"] + "/v1",
    api_key=${header ? `"unused",\n    default_headers={"${header.name}": os.environ["${header.variable}"]}` : 'os.environ["GATEWAY_KEY"]'},
)
print(${create}(model=${model}, ${field}=${value}))`,
    node: `import OpenAI from "openai";

const client = new OpenAI({
  baseURL: process.env.GATEWAY_URL + "/v1",
  apiKey: ${header ? `"unused",\n  defaultHeaders: { "${header.name}": process.env.${header.variable} }` : "process.env.GATEWAY_KEY"},
});
console.log(await ${create}({ model: ${model}, ${field}: ${value} }));`,
  };
}
