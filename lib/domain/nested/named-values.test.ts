import { describe, expect, test } from "vitest";
import { generic } from "@/lib/domain/formats/generic";
import { scrubValue } from "@/lib/domain/logs/scrub";
import { findRisks } from "@/lib/domain/risks/find-risks";
import { keepCurrentSecrets } from "@/lib/domain/secrets/keep-current";
import { open } from "@/lib/domain/secrets/open";
import { MemoryApp, refusalFrom } from "@/lib/domain/testing/configs";

const MARKER = /\[REDACTED:\w+\]/;
const flag = (name) => `--${name.toLowerCase().replaceAll("_", "-")}`;
const lines = (settings, write) => Object.entries(settings).map(([name, value]) => write(name, value));

const VARIABLES = {
  "a mapping": (settings) => `environment:\n${lines(settings, (name, value) => `  ${name}: "${value}"\n`).join("")}`,
  "a list": (settings) => `environment:\n${lines(settings, (name, value) => `  - ${name}=${value}\n`).join("")}`,
  pairs: (settings) =>
    `env:\n${lines(settings, (name, value) => `  - { name: ${name}, value: "${value}" }\n`).join("")}`,
  "a .env block": (settings) =>
    `data:\n  .env: |\n${lines(settings, (name, value) => `    ${name}=${value}\n`).join("")}`,
};
const FORMS = {
  ...VARIABLES,
  arguments: (settings) => `args: ${JSON.stringify(lines(settings, (name, value) => [flag(name), value]).flat())}\n`,
  "a command": (settings) => `command: run ${lines(settings, (name, value) => `${flag(name)} ${value}`).join(" ")}\n`,
};
const SETTINGS = { OPENAI_API_KEY: "Sample0Key1", OPENAI_API_BASE: "https://one.example.com", WEBUI_NAME: "hello" };

function appWith(...texts) {
  const app = new MemoryApp("generic");
  const versions = texts.map((text) => app.save(text).document);
  const risksOf = (text) => findRisks(app.live, app.preview(text).document, generic).map(({ code }) => code);
  return Object.assign(app, { versions, risksOf, marker: MARKER.exec(app.live.text)?.[0] });
}

describe.each(Object.entries(FORMS))("settings written as %s", (_, write) => {
  test("keep a marker to the variable or flag that it stood in", () => {
    const app = appWith(write(SETTINGS));
    const kept = { ...SETTINGS, OPENAI_API_KEY: app.marker };
    for (const more of [
      { WEBUI_NAME: app.marker },
      { HOOK: `https://x.example.net/?key=${app.marker}` },
      { OTHER_API_KEY: app.marker },
    ])
      expect(refusalFrom(() => app.preview(write({ ...kept, ...more }))).message).toMatch(/never stood/);
    expect(app.risksOf(write({ FIRST_NAME: "new", ...kept, WEBUI_NAME: "bye" }))).toEqual([]);
  });

  test("show where a key would be sent", () => {
    const app = appWith(write(SETTINGS));
    expect(app.risksOf(app.live.text.replace("https://one.example.com", "http://two.example.net")).sort()).toEqual([
      "insecure_url",
      "new_host",
      "secret_redirected",
    ]);
  });
});

describe.each(Object.entries(VARIABLES))("variables written as %s", (_, write) => {
  test.each([
    [{ LITELLM_MASTER_KEY: "Sample0Key1", PORT: 1 }, { PORT: 1 }, "auth_weakened"],
    [{ PORT: 1 }, { PORT: 1, SSL_VERIFY: "False" }, "insecure_url"],
    [
      { DATABASE_URL: "postgresql://u:Sample0@one.example.com/d" },
      { DATABASE_URL: "postgresql://u:Sample0@two.example.com/d" },
      "secret_redirected",
    ],
  ])("are judged when %j becomes %j", (before, after, code) => {
    expect(appWith(write(before)).risksOf(write(after))).toContain(code);
  });
});

test("a marker that the first release stored, without a name, still stays with its variable", () => {
  const app = appWith(VARIABLES["a list"](SETTINGS));
  for (const [id, places] of app.places)
    app.places.set(
      id,
      places.filter((place) => !place.startsWith("(")),
    );
  expect(app.preview(app.live.text.replace("hello", "bye")).changed).toBe(true);
  expect(refusalFrom(() => app.preview(app.live.text.replace("hello", app.marker))).message).toMatch(/never stood/);
});

test("a rollback does not give one Kubernetes Secret the value of another", () => {
  const secret = (name) => `kind: Secret\nmetadata: { name: ${name} }\nstringData: { key: sample-${name} }\n`;
  const app = appWith(secret("openai"), secret("master"));
  expect(open(keepCurrentSecrets(app.live, app.versions[0], generic), generic, app.secrets)).toBe(secret("openai"));
});

test("Bifrost's Helm chart has its own spelling of authentication", () => {
  const values = (on) => `bifrost:\n  authConfig: { isEnabled: ${on} }\n  providers: { openai: { keys: [] } }\n`;
  expect(appWith(values(true)).risksOf(values(false))).toEqual(["auth_weakened"]);
});

test.each([
  "secretGenerator:\n  - name: s\n    literals:\n      - openai=canary",
  "patch: |\n  - op: replace\n    path: /spec/values/masterkey\n    value: canary",
  `snippet: |\n  proxy_set_header X-Api-Key "canary";`,
  "# kubectl create secret generic s --from-literal=key='canary'\na: 1",
  "command: mc alias set local http://minio:9000 minio canary",
])("%j is sealed", (text) => {
  const app = appWith(`${text}\n`);
  expect([app.live.text.includes("canary"), app.deliver()]).toEqual([false, `${text}\n`]);
});

test.each([
  "environment:\n  - DATABASE_URL=postgresql://${PG_USER:-llm}:${PG_PASSWORD}@db:5432/l",
  "A_API_KEY: <path:secret/data/llm#openai>\nB_API_KEY: vault:secret/data/llm#groq",
  "A_API_KEY: ref+awssecrets://llm/xai\nB_API_KEY: op://prod/llm/key",
  `annotations:\n  nginx.ingress.kubernetes.io/auth-secret: basic-auth\n  checksum/secret: ${"0a".repeat(32)}`,
  "snippet: proxy_set_header X-Api-Key $http_x_api_key;",
])("%j stays readable", (text) => {
  expect(appWith(`${text}\n`).live.text).toBe(`${text}\n`);
});

test("a log's headers are scrubbed when they come as pairs", () => {
  const metadata = { sent: [["x-api-key", "Sample0"]], masked: ["api_key", "password"] };
  expect(scrubValue(metadata, "metadata")).toEqual({ ...metadata, sent: [["x-api-key", "[REDACTED]"]] });
});

test.each([
  ["```yaml\na: 1\n```\n", /code fence/],
  ["a:\u00A01\nb: 2\n", /non-breaking space/],
])("the error for %j names its cause", (text, cause) => {
  expect(refusalFrom(() => appWith(text)).message).toMatch(cause);
});
