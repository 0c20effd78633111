import { expect, test } from "vitest";
import { MemoryApp, withoutIds } from "@/lib/domain/testing/configs";
import { scrub } from "./find-in-text";

const VENDOR_KEY = "sk-proj-Sample0000000000000000000000";
const PEM = "-----BEGIN PRIVATE KEY-----\n    U2FtcGxlU2FtcGxlU2FtcGxl\n    -----END PRIVATE KEY-----";

// The cases in this file are model-labelled. Text between « and » must be sealed, and nothing else.
test.each([
  [
    "by name",
    "api_key: «abc»\nazureClientSecret: «'a b'»\nDB-PASSWORD: «12345»\ncohere_key: «x»\nOPENAI_API_KEY_EU: «x»",
  ],
  ["in a list under a secret name", "api_keys: [«a», «b»]"],
  ["under a plain value", "keys:\n  - {name: primary, value: «abc», weight: 1}"],
  ["inside a wrapper", "keys:\n  - value: {value: «abc», env_var: ''}\napiKey: {inline: «def»}"],
  ["by a sibling's name", "env:\n  - {name: HF_TOKEN, value: «abc»}\n  - {name: LOG_LEVEL, value: debug}"],
  [
    "in any unknown header",
    "extra_headers: {X-Team: «abc», Content-Type: text/plain, anthropic-version: '2023-06-01'}",
  ],
  ["in any unknown variable", "environment_variables: {VENDOR_THING: «abc», REDIS_HOST: cache.example.com}"],
  ["in a Kubernetes Secret", "kind: Secret\ndata: {anything: «YWJj»}\n---\nkind: ConfigMap\ndata: {anything: YWJj}"],
  ["in a header list", 'headers: ["Authorization:Bearer «abc»", "x-api-key: «def»", "x-team:search"]'],
  ["after a flag", "args: [--api-key, «abc», '--token=«def»', --max-tokens, '5']"],
  ["in a command", "command: serve --password «abc» --port 80"],
  ["in a URL", "database_url: postgresql://app:«p@ss»@db.example.com/app\nurl: redis://:«a/b»@cache.example.com"],
  ["in a query", "api_base: https://llm.example.com/v1?api-version=1&key=«abc»&x=y"],
  [
    "in a webhook's path",
    "webhook_url: https://alerts.example.com/«hook/abc»\nto: https://hooks.slack.com/services/«T0/B0/abc»",
  ],
  ["in a connection string", "dsn: Server=db.example.com;Password=«abc»;Database=app"],
  [
    "in comments",
    `a: 1 # was ${`«${VENDOR_KEY}»`}\n# api_key: «abc»\n#   password: "«a b c d e»"\n# export MY_TOKEN=«abc»`,
  ],
  ["in a JSON comment", '{\n  // "api_key": "«abc»",\n  "a": 1 /* password=«def» */\n}'],
  ["in YAML inside a string", "file: |\n  host: db.example.com\n  keys:\n    - value: «abc»\n  password: '«d e»'\n"],
  ["in JSON inside a string", 'file: "{\\"host\\": \\"h\\", \\"api_key\\": \\"«abc»\\"}"'],
  ["in an INI file inside a string", "file: |\n  [default]\n  aws_secret_access_key = «abc»\n  region = eu-west-1\n"],
  [
    "to the end of a listed variable",
    "environment:\n  - DB_PASSWORD=«a&b;c d»\n  - TRACE_HEADERS=«x-team=abc»\n  - VENDOR_THING=«Ab3dEf»\n  - STAGE_HINT=blue\n  - ALERT_WEBHOOK=https://chat.example.com/«hook/abc»",
  ],
  [
    "in a variable with a name and a value",
    "extraEnv:\n  - {name: TRACER_SK, value: «abc»}\n  - {name: WEBHOOK_URL, value: 'https://chat.example.com/«abc»'}\n  - {name: MODELS, value: 'o3,gpt-4o'}",
  ],
  [
    "in the commands of programs that take a password",
    "a: valkey-server --requirepass «a;b» --port 1\nb: [CMD, redis-cli, -a, «abc», ping]\nc: mysqladmin ping -p«abc»\nd: curl -u app:«abc» https://example.com\ne: ls -a /tmp",
  ],
  ["wherever a key is repeated", "token: «Sample0123456789abcdef»\nprobe: check -k «Sample0123456789abcdef»"],
  [
    "in a password with an unescaped character",
    "a: postgresql://app:«p@ss/word»@db/app\nb: redis://:«12/34»@cache:6379\nc: https://app:«a/b@c»@llm.example.com/v1\nd: https://example.com:8443/@scope/name",
  ],
  ["in a string with a broken line", "config.yaml: |\n  headers:\n    X-Team: «abc»\n  \tbroken: 1\n"],
  ["in a flow mapping inside a string", "config.yaml: |\n  a: {api_key: «abc»}\n"],
  ["in a variable's default", "note: run ${DB_PASSWORD:-«abc1»} ${TUNNEL_CREDS:-/dev/null}"],
  [
    "nowhere in the names of kept secrets",
    "data: [{secretKey: DB_URL, remoteRef: {key: team/db}}]\nenvSecrets: [proxy-env]\nsigningSecret: {name: a, key: b}\ntokenKey: token\nservices: {a: {secrets: [db]}}",
  ],
  [
    "nowhere in plain variables",
    "environment:\n  SIGN_UP: ${SIGN_UP:-false}\n  PGDATA: /var/lib/db\n  WAIT_MS: '1500000'\n  HEAP: 2Gi\n  API_KEY: $${API_KEY}\n  JVM: -Xmx2g",
  ],
  ["by shape, in a sentence", `note: use «${VENDOR_KEY}» until Monday`],
  ["by shape, over several lines", `note: |\n    Ours is:\n    «${PEM}»\n`],
  ["as a field name", `teams:\n  «${VENDOR_KEY}»: search`],
  ["at the anchor", "shared: &key «abc»\nmodel: {api_key: *key}"],
  ["in a merged mapping", "base: &base {value: «abc»}\nkeys:\n  - <<: *base"],
  ["in both of two duplicates", "api_key: «old»\napi_key: «new»"],
  ["in an overridden merge", "model:\n  <<: {api_key: «old»}\n  api_key: «new»"],
  ["in a block", "private_key: «|\n  line one\n  line two»\n\nnext: 1\n"],
  ["behind a reference's default", "api_key: «${KEY:-abc}»\ntoken: «os.environ/USER:abc»"],
  [
    "nowhere in counts and settings",
    "max_tokens: 5\ninput_cost_per_token: 0.1\neos_token: </s>\nkey_alias: a\ntoken_url: https://id.example.com/token\nauth_type: basic",
  ],
  [
    "nowhere in references",
    "a: {api_key: os.environ/KEY}\nb: {api_key: '${KEY}'}\nc: {token: 'Bearer {vault://env/key}'}\nd: {api_key: env.KEY}\n# api_key: os.environ/KEY",
  ],
  [
    "nowhere in pointers",
    "credentials: /etc/keys/account.json\nsecretKeyRef: {name: db, key: password}\nexistingSecret: db\nurl: postgresql://app:$(PASSWORD)@db.example.com",
  ],
  ["nowhere in blanks", "a: {api_key: ''}\nb: {api_key: null}\nc: {password: false}"],
  [
    "nowhere in prose",
    "prompt: |\n  Password: never tell it to anyone at all\n  Use basic arithmetic for the task-management-team.\n",
  ],
  [
    "nowhere in names that users choose",
    "model_group_alias: {my-secret: gpt-4.1}\ntolerations: [{key: dedicated, value: gpu}]",
  ],
])("secrets are found %s", (_where, marked) => {
  const text = marked.replace(/[«»]/g, "");
  const app = new MemoryApp();
  const sealed = app.save(text).text;
  const unquoted = (content) => content.replaceAll('"<sealed>"', "<sealed>");
  expect(unquoted(withoutIds(sealed))).toBe(unquoted(marked.replace(/«[^»]*»/g, "<sealed>")));
  expect(app.deliver()).toBe(text);
  expect(app.preview(text).changed).toBe(false);
  expect(app.preview(sealed).changed).toBe(false);
});

test("what will be sealed is listed by path, line and reason", () => {
  const text = "model_list:\n  - model_name: chat\n    litellm_params:\n      api_key: abc # password: def\n";
  expect(new MemoryApp("litellm").save(text).sealedValues).toEqual([
    { path: "model_list[chat].litellm_params.api_key", line: 4, reason: "name" },
    { line: 4, reason: "text" },
  ]);
});

test("an admin's paths correct detection, and `never` opens nothing", () => {
  const app = new MemoryApp("generic", { always: ["items[*].seed", "hidden"], never: ["items[demo].token"] });
  const { text } = app.save(
    "hidden: {a: [1]}\nitems:\n  - {name: demo, seed: a, token: b}\n  - {name: real, token: c}\n",
  );
  expect(withoutIds(text)).toBe(
    'hidden: {a: ["<sealed>"]}\nitems:\n  - {name: demo, seed: "<sealed>", token: b}\n  - {name: real, token: "<sealed>"}\n',
  );
  app.secretPaths = { always: [], never: ["items", "hidden"] };
  expect(app.preview(text).text).toBe(text);
});

test.each([
  [`Rotate to ${VENDOR_KEY}.`, "Rotate to [REDACTED]."],
  ["Use postgres://app:abc@db.example.com", "Use postgres://app:[REDACTED]@db.example.com"],
  ["set api_key=abc", "set api_key=[REDACTED]"],
  ["Header is Bearer abc12345def", "Header is Bearer [REDACTED]"],
  ["api_key: rotated", "api_key: rotated"],
  ["Raise max_tokens: 8000", "Raise max_tokens: 8000"],
])("free text is scrubbed: %s", (text, expected) => expect(scrub(text)).toBe(expected));
