import { swap, table } from "./testing/table";

const CONFIG = `services:
  - name: chat
    url: https://llm.example.com/v1
    retries: 2
    headers:
      Authorization: sample-key-chat
database: postgres://gateway:sample-password@db.example.com/gateway
`;

const NEW_HOST = "The gateway would talk to a host that is new to this config";

table("generic", CONFIG, [
  ["a retry count changes", swap("retries: 2", "retries: 5")],
  ["a password in an address is rotated", swap(/\[REDACTED:\w+\]@/, "sample-password-next@")],
  ["a second document is added", (text) => `${text}---\nkind: Note\n`],
  ["a host is written in capitals, with its port", swap("llm.example.com", "LLM.example.com:443")],
  [
    "a header follows its service to another host",
    swap("llm.example.com", "llm.example.net"),
    "secret_redirected services[chat].headers.Authorization: The key of chat would be sent to another host: llm.example.net",
    `new_host services[chat].url: ${NEW_HOST}: llm.example.net`,
  ],
  [
    "a password follows its address",
    swap("db.example.com", "db.example.net"),
    "secret_redirected database: The key would be sent to another host: db.example.net",
    `new_host database: ${NEW_HOST}: db.example.net`,
  ],
  [
    "plain http stays on the machine",
    (text) => `${text}metrics: http://localhost:9090\n`,
    `new_host metrics: ${NEW_HOST}: localhost`,
  ],
  [
    "https becomes http",
    swap("https:", "http:"),
    "insecure_url services[chat].url: Traffic to llm.example.com would not be encrypted",
  ],
  [
    "a second field overrides the first",
    swap("retries: 2", "retries: 2\n    retries: 3"),
    "hidden_value services[chat].retries: This field is written twice, and the last one silently overrides the first",
  ],
]);
