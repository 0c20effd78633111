import fc from "fast-check";
import { stringify } from "yaml";
import { dataOf } from "@/lib/domain/testing/configs";
import { dataEdits, jsonText, PLANTED_KEY, textEdits, withDataEdits, withTextEdits } from "@/lib/domain/testing/fuzz";
import * as demo from "@/server/demo/sample-configs";

const STYLES = `%YAML 1.2
---
defaults: &defaults { url: "https://app:sample-key@db.example.com/main", retries: 0x10 }
# api_key: sample-key
services:
  - <<: *defaults
    name: 'it''s first'
    token: &shared !!str sample-key
    args: [--api-key, sample-key]
  - name: second
    password: *shared
    script: |
      export TOKEN=sample-key
      run --fast
    note: >- # sample-key
      folded sample-key
      text
    embedded: "{\\"api_key\\": \\"sample-key\\"}"
`;

const COMMENTED = `{
  // api_key: sample-key
  "hosts": [{ "name": "a", "url": "https://a.example.com?key=sample-key" }, /* sample-key */ { "name": "b" },],
  "secret": "sample-key"
}
`;

/** Each secret is one character until the edits are made, so that no edit leaves half a key. */
const SECRET = "§";

export const samples = fc.constantFrom(
  ...[
    ["native", demo.SUPPORT_ASSISTANT],
    ["litellm", demo.LITELLM_PROXY],
    ["bifrost", demo.BIFROST_GATEWAY],
    ["portkey", demo.PORTKEY_ROUTER],
    ["agentgateway", demo.AGENTGATEWAY_TOOLS],
    ["generic", demo.KUBERNETES_ROUTE],
    ["generic", STYLES],
    ["generic", COMMENTED],
  ].map(([format, text]) => ({ format, text: text.replace(/sample-[\w-]+/g, SECRET) })),
);

/** In the middle of a word a key is no key, so none is planted there. */
export const planted = (text) => text.replace(/(?<![A-Za-z\d](?:\\\s+)?)§/g, PLANTED_KEY);

/** Most edits of a text break its syntax. Edits of the data get past the parser, to the rules behind it. */
export const configEdits = fc.oneof(
  fc.record({ ofText: textEdits }),
  fc.record({ ofData: dataEdits, isYaml: fc.boolean() }),
);

export function edited({ format, text }, { ofText, ofData, isYaml }) {
  if (ofText) return withTextEdits(text, ofText);
  const data = withDataEdits(dataOf(text, format), ofData);
  return isYaml && !["bifrost", "portkey"].includes(format) ? stringify(data) : jsonText(data, 2);
}
