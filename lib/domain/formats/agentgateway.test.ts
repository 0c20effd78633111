import { expect, test } from "vitest";
import { Field } from "@/lib/domain/document/field";
import { brief, findingsIn } from "@/lib/domain/findings/testing/findings";
import { risksOf, settings, swap } from "@/lib/domain/risks/testing/table";
import { MemoryApp } from "@/lib/domain/testing/configs";
import { agentgateway } from "./agentgateway";
import { detectFormat } from "./formats";

const MODEL = "{name: chat, provider: openAI, params: {model: gpt-4o, apiKey: $OPENAI_API_KEY}}";
const llm = (models = MODEL, rest = "") => `llm: {models: [${models}], ${rest}}`;
const routes = (list) => `binds: [{port: 3000, listeners: [{routes: [${list}]}]}]`;
const route = (policies, backend = "host: a.example.com:443") =>
  routes(`{name: api, policies: {${policies}}, backends: [{${backend}}]}`);
const configMap = (text) => `kind: ConfigMap\ndata:\n  config.yaml: |\n    ${text}\n`;
const JWT = "issuer: a, jwks: {file: a.json}";

test("it is told from other files that have an llm or an mcp", () => {
  for (const text of [llm(), route(""), "mcp: {targets: [{name: a, stdio: {cmd: a}}]}"])
    expect(detectFormat(text)).toBe("agentgateway");
  for (const text of [
    "llm: {models: [{name: a, provider: b}]}",
    "mcp: {targets: [a]}",
    "binds: [/tmp]",
    configMap(llm()),
  ])
    expect(detectFormat(text)).toBe("generic");
});

test.each([
  route("backendAuth: {key: SECRET}"),
  route("backendAuth: {key: {value: SECRET}}"),
  route("backendAuth: {credentials: [{key: SECRET, location: {header: {name: a}}}]}"),
  route("backendAuth: {jwtSign: {signingKey: SECRET}}"),
  route("backendAuth: {aws: {accessKeyId: SECRET, secretAccessKey: SECRET, sessionToken: SECRET}}"),
  route("backendTLS: {key: SECRET}"),
  route("apiKey: {keys: [{key: SECRET}]}"),
  route("basicAuth: {htpasswd: 'a:SECRET'}"),
  route(`jwtAuth: {jwks: '{"keys": [{"kty": "oct", "k": "SECRET"}]}'}`),
  route("jwtAuth: {providers: [{jwks: {keys: [{d: SECRET}]}}]}"),
  route("requestHeaderModifier: {set: {x-api-key: SECRET}}"),
  route("", "mcp: {targets: [{name: a, stdio: {cmd: a, env: {GITHUB_PAT: SECRET}}}]}"),
  llm(MODEL.replace("$OPENAI_API_KEY", "SECRET")),
  "config: {adminAddr: a, session: {key: SECRET}}",
])("sealed, also in a ConfigMap: %s", (template) => {
  const text = template.replaceAll("SECRET", "plainsample");
  expect(new MemoryApp("agentgateway").preview(text).document.text).not.toContain("plainsample");
  expect(new MemoryApp("generic").preview(configMap(text)).document.text).not.toContain("plainsample");
});

test("references stay readable", () => {
  const text = `${route("backendAuth: {key: {file: /keys/a}}, jwtAuth: {jwks: $JWKS}, backendTLS: {key: certs/a.pem}")}\n${llm()}`;
  expect(new MemoryApp("agentgateway").preview(text).document.text).toBe(text);
});

test.each([
  [llm()],
  [llm(MODEL, "port: $PORT")],
  [route(`jwtAuth: {mode: strict, ${JWT}}`)],
  [`# yaml-language-server: $schema=a\n${llm()}`],
  [`# costs $5\n${llm()}`, "warning foreign_reference"],
  [llm(MODEL, "prot: 1"), "error misspelt_key"],
  [llm(MODEL, "ofLaterRelease: 1, constructor: 1"), "warning misspelt_key", "warning misspelt_key"],
  [llm(MODEL, "cors: {}"), "error misplaced_key"],
  [llm(MODEL, "port: '80'"), "error wrong_type"],
  [llm(MODEL, "port: 70000"), "error wrong_type"],
  [llm(MODEL, "gateways: main"), "error dangling_name"],
  [llm("{name: a, provider: OpenAi}"), "error unknown_value"],
  [llm("{name: a}"), "error missing_field"],
  [llm("{name: a*b, provider: openAI}"), "error invalid_pattern"],
  [llm("{name: a, provider: {reference: b}}"), "error dangling_name"],
  [llm(MODEL.replace("$", "os.environ/")), "warning foreign_reference"],
  [llm(MODEL.replace("model:", "baseUrl: a.example.com, model:")), "error invalid_address"],
  [llm(MODEL, "virtualModels: [{name: a, routing: {weighted: {targets: [{model: caht}]}}}]"), "error dangling_name"],
  [`${route("")}\nmcp: {targets: []}`, "error duplicate_name"],
  ["binds: [{port: 1, listeners: [{protocol: HTTPS, routes: []}]}]", "error missing_field"],
  [route(`jwtAuth: {${JWT}}`), "warning open_proxy"],
  [route("localRateLimit: [{maxTokens: 1, tokensPerFill: 2, fillInterval: 1s}]"), "error invalid_weight"],
])("findings of %s", (text, ...expected) => {
  const found = findingsIn("agentgateway", text).map(({ severity, code }) => `${severity} ${code}`);
  expect(found).toEqual(expected);
});

test("inside a ConfigMap it has its identities, findings and risks", () => {
  expect(findingsIn("generic", configMap(llm(MODEL.replace("model:", "modle:")))).map(brief)).toEqual([
    'error misspelt_key data["config.yaml"].llm.models[chat].params.modle',
  ]);
  const risks = risksOf("generic", configMap(route(`jwtAuth: {mode: strict, ${JWT}}`)), swap("strict", "permissive"));
  expect(risks.map(({ code }) => code)).toEqual(["auth_weakened"]);
});

const limit = (tokens, every = "1m") =>
  `localRateLimit: [{maxTokens: ${tokens}, tokensPerFill: 1, fillInterval: ${every}}]`;
const guard = (inner) => `ai: {promptGuard: {request: [${inner}]}}`;
const rules = (list) => `authorization: {rules: [${list}]}`;

settings("agentgateway", "policies", route, [
  ["auth_weakened", `jwtAuth: {${JWT}}`, ">", ""],
  ["auth_weakened", `jwtAuth: {mode: strict, ${JWT}}`, ">", `jwtAuth: {${JWT}}`],
  ["auth_weakened", `jwtAuth: {audiences: [a], ${JWT}}`, ">", `jwtAuth: {audiences: [a, b], ${JWT}}`],
  ["auth_weakened", `jwtAuth: {${JWT}}`, "=", "jwtAuth: {issuer: a, jwks: {file: b.json}}"],
  ["auth_weakened", "apiKey: {mode: strict, keys: []}", ">", "apiKey: {mode: optional, keys: []}"],
  ["auth_weakened", "apiKey: {keys: [{key: $A, allowedModels: [a]}]}", ">", "apiKey: {keys: [{key: $A}]}"],
  ["auth_weakened", rules("a"), ">", rules("a, {allow: b}")],
  ["auth_weakened", rules("a"), ">", rules("")],
  ["auth_weakened", rules("{deny: a}, {require: b}"), ">", rules("{deny: a}")],
  ["auth_weakened", "extAuthz: {host: a}", ">", "extAuthz: {host: a, failureMode: allow}"],
  ["auth_weakened", "cors: {allowOrigins: [a]}", ">", "cors: {allowOrigins: ['*']}"],
  ["guardrail_weakened", guard("{regex: {rules: [{builtin: ssn}]}}"), ">", ""],
  ["guardrail_weakened", guard("{regex: {rules: [{builtin: ssn}]}}"), ">", guard("")],
  [
    "guardrail_weakened",
    guard("{regex: {rules: [{builtin: ssn}, {pattern: a}]}}"),
    ">",
    guard("{regex: {rules: [{builtin: ssn}]}}"),
  ],
  ["guardrail_weakened", guard("{regex: {action: reject, rules: []}}"), ">", guard("{regex: {rules: []}}")],
  ["limit_raised", limit(5), ">", limit(50)],
  ["limit_raised", limit(5), ">", limit(5, "1s")],
  ["limit_raised", limit(5), ">", ""],
  ["insecure_url", "backendTLS: {}", ">", "backendTLS: {insecure: true}"],
  ["", "timeout: {requestTimeout: 1s}", "=", "timeout: {requestTimeout: 9s}"],
]);

const tool = (stdio) =>
  `mcp: {targets: [{name: a, mcp: {host: localhost}}, ${stdio && `{name: b, stdio: {${stdio}}}`}]}`;
const guarded = `{name: a, policies: {jwtAuth: {${JWT}}}}`;
const moved = (key) => [
  route(`backendAuth: {key: ${key}}`),
  "to",
  route(`backendAuth: {key: ${key}}`, "host: b.example.com:443"),
];

settings("agentgateway", "files", (text) => text, [
  ["runs_code", tool(""), ">", tool("cmd: a")],
  ["runs_code", tool("cmd: a, args: [b]"), "=", tool("cmd: a, args: [c]")],
  ["runs_code", tool("cmd: a"), ">", tool("cmd: a, env: {LD_PRELOAD: /a.so}")],
  ["model_removed", llm(`${MODEL}, {name: b, provider: gemini}`), ">", llm()],
  ["model_replaced", llm(), "=", llm(MODEL.replace("gpt-4o", "o3"))],
  ["new_host secret_redirected", llm(), "to", llm(MODEL.replace("model:", "baseUrl: 'https://b.example.com', model:"))],
  [
    "new_host secret_redirected",
    llm(),
    "to",
    llm(MODEL.replace("model:", "hostOverride: 'b.example.com:443', model:")),
  ],
  ["new_host secret_redirected", ...moved("$API_KEY")],
  ["new_host secret_redirected", ...moved("{file: /keys/a}")],
  ["auth_weakened", routes(guarded), ">", routes(`${guarded}, {name: b}`)],
  ["auth_weakened", routes(guarded), "to", routes("{name: b}").replace("3000", "3001")],
  ["auth_weakened", llm(MODEL, "policies: {apiKey: {keys: []}}"), ">", llm()],
  ["", routes(guarded), "=", routes(guarded).replace("3000", "3001")],
]);

test("the overview names models, hosts and limits, and no key", () => {
  const text = llm(`${MODEL}, {name: b, provider: groq, visibility: internal}`, `policies: {${limit(5)}}`);
  const { document } = new MemoryApp("agentgateway").preview(text);
  expect(agentgateway.overview(new Field(document.root, document))).toMatchObject({
    models: [
      { name: "chat", targets: [{ model: "gpt-4o", host: "api.openai.com", credential: "variable OPENAI_API_KEY" }] },
    ],
    limits: [{ name: "All models", detail: "1 request every 1m" }],
  });
});

test("the editor knows the keys and choices inside lists", async () => {
  const known = (await agentgateway.loadGuide()).settingsAt({ path: ["binds", "listeners"] });
  expect(known.get("protocol").choices).toContain("HTTPS");
  expect(known.get("routes").type).toBe("map[]");
});

const twoRoutes = (open, rest = "") =>
  `routes:
  - name: guarded
    policies: {jwtAuth: {${JWT}}, backendAuth: {key: $PROVIDER_API_KEY}, ai: {promptGuard: {request: [{regex: {rules: [{builtin: ssn}]}}]}}}
    backends: [{ai: {name: a, provider: {openAI: {}}}}]
  - {name: open, ${open}}
${rest}`;
const STATUS = "backends: [{host: 'status.example.com:443'}]";
const RESTRICTED = `{name: a, provider: openAI, params: {model: o3}, ${rules("a")}}`;
const GUARDED = "name: a, provider: openAI, guardrails: {request: [{regex: {rules: [{builtin: ssn}]}}]}";
const limited = (interval) => route(`localRateLimit: [{maxTokens: 1, tokensPerFill: 1, fillInterval: ${interval}}]`);
const stdio = "{name: a, stdio: {cmd: a, args: [--api-key, $TOOL_API_KEY], env: {TOKEN: $TOOL_TOKEN}}}";
const tools = (targets) => route("", `mcp: {targets: [${targets}]}`);

settings("agentgateway", "ways around a policy", (text) => text, [
  ["guardrail_weakened", llm(`{${GUARDED}}`), ">", llm(`{${GUARDED}, passthrough: opaque}`)],
  ["", llm("{name: a, provider: openAI}"), ">", llm("{name: a, provider: openAI, passthrough: opaque}")],
  [
    "guardrail_weakened",
    twoRoutes(STATUS),
    ">",
    twoRoutes(STATUS).replace("ai: {promptG", "ai: {routes: {'*': passthrough}, promptG"),
  ],
  [
    "guardrail_weakened",
    twoRoutes(STATUS),
    "to",
    twoRoutes(STATUS).replace("[{ai:", "[{policies: {ai: {promptGuard: {request: []}}}, ai:"),
  ],
  [
    "auth_weakened",
    twoRoutes(STATUS),
    "to",
    twoRoutes(STATUS, "llm: {port: 4000, models: [{name: b, provider: gemini}]}"),
  ],
  ["auth_weakened", twoRoutes(STATUS), "to", twoRoutes("backends: [{ai: {name: b, provider: {gemini: {}}}}]")],
  ["auth_weakened", llm(RESTRICTED), "to", llm(`${RESTRICTED}, {name: b, provider: openAI, params: {model: o3}}`)],
  ["", llm(RESTRICTED), "to", llm(`${RESTRICTED}, {name: b, provider: openAI, params: {model: gpt-4o}}`)],
  [
    "secret_redirected",
    twoRoutes(STATUS),
    ">",
    twoRoutes(`${STATUS}, policies: {directResponse: {status: 200, body: 'k $PROVIDER_API_KEY'}}`),
  ],
  [
    "secret_redirected",
    twoRoutes(STATUS),
    ">",
    twoRoutes(`${STATUS}, policies: {requestHeaderModifier: {set: {x-a: 'v=$PROVIDER_API_KEY'}}}`),
  ],
  [
    "",
    twoRoutes(STATUS),
    ">",
    twoRoutes(`${STATUS}, policies: {requestHeaderModifier: {set: {x-a: 'v=$STATUS_API_KEY'}}}`),
  ],
  ["limit_raised", limited("1h"), ">", limited("1m30s")],
  ["limit_raised", limited("1s"), ">", limited("500ms")],
  ["new_host", tools(stdio), ">", tools(`${stdio}, {name: b, mcp: {host: 'https://b.example.com/mcp'}}`)],
]);
