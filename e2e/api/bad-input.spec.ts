import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM } from "@/e2e/support/samples";

const explosion = Array.from(
  { length: 12 },
  (_, level) => `l${level + 1}: &l${level + 1} [${Array(9).fill(`*l${level}`)}]`,
);

const BAD_CONFIGS = {
  "broken YAML": ["litellm", "a: 1\nb: [Quoted\nc: 2\n", 422, { line: expect.any(Number) }],
  "broken JSON": ["bifrost", '{\n"a": Quoted\n}', 422, { line: 2 }],
  "a wrong shape": ["litellm", "a: 1\nmodel_list: Quoted\n", 422, { line: 2, path: "model_list" }],
  "an unknown native field": ["native", "limits:\n  speed: Quoted\n", 422, { line: 2, path: "limits.speed" }],
  "an unknown marker": ["litellm", 'api_key: "[REDACTED:0123456789abcdef]"\n', 422, { line: 1, path: "api_key" }],
  "too deep": [
    "generic",
    `a: ${"[".repeat(100_000)}Quoted${"]".repeat(100_000)}`,
    422,
    { message: expect.stringContaining("64 levels") },
  ],
  "an alias explosion": [
    "generic",
    ["l0: &l0 Quoted", ...explosion].join("\n"),
    422,
    { message: expect.stringMatching(/alias/i) },
  ],
  "a line end that only PyYAML sees": ["litellm", "# Quoted\u2028debug: true\n", 422, { line: 1 }],
  "a NUL": ["generic", "a: Quoted\0\n", 422, { line: 1 }],
  "too large": ["generic", `a: Quoted${"é".repeat(512 * 1024)}`, 413],
  "far too large": ["generic", `a: Quoted${"x".repeat(12 * 1024 * 1024)}`, 413],
};

test("a bad config is refused with its place, never its value, and nothing is stored", async ({ admin, events }) => {
  const before = await events();
  for (const [fault, [format, content, status, problem]] of Object.entries(BAD_CONFIGS)) {
    const answer = await admin.send("POST", "/apps", { name: "chat", format, content });
    expect(answer, fault).toMatchObject({
      status,
      error: problem ? { code: "invalid_config", details: [problem] } : { code: "too_large" },
      json: { request_id: answer.headers.get("x-request-id") },
    });
    expect(answer.text, fault).not.toContain("Quoted");
  }
  expect((await admin.get("/apps")).items).toEqual([]);
  expect(await events()).toEqual(before);
});

test("a malformed body or query is 400, and names its cause", async ({ admin }) => {
  await admin.addApp(LITELLM);
  const app = { name: "next", format: "generic", content: "a: 1" };
  const cases = [
    ["POST", "/apps", "{", /not valid JSON/],
    ["POST", "/apps", Buffer.from([0x22, 0xe9, 0x22]), /not UTF-8/],
    ["POST", "/apps", { ...app, colour: "red" }, /colour/],
    ["POST", "/apps", { ...app, name: "Has Spaces" }, /name/],
    ["POST", "/apps", { ...app, format: "toml" }, /format/],
    ["POST", "/apps", { ...app, content: 5 }, /content/],
    ["PUT", "/apps/chat/config", { content: "a: 1" }, /base_version/],
    ["PUT", "/apps/chat/config", { base_version: 1, content: "a: 1", message: "a\0b" }, /message/],
    ["PUT", "/categories/projects", { name: "Projects", patterns: ["("] }, /regular expression/],
    ["POST", "/keys", { name: "Gateway", scopes: ["config:deliver"] }, /bound to an app/],
    ["GET", "/apps?limit=201", undefined, /limit/],
    ["GET", "/apps?cursor=nonsense", undefined, /cursor/],
    ["GET", "/apps/chat/diff?from=1", undefined, /to/],
    ["GET", "/activity?from=yesterday", undefined, /RFC 3339/],
  ];
  for (const [method, path, body, cause] of cases) {
    expect(await admin.send(method, path, body), `${path} ${cause}`).toMatchObject({
      status: 400,
      error: { code: "invalid_request", message: expect.stringMatching(cause) },
    });
  }
  expect(await admin.outcome("POST", "/apps", { ...app, name: "chat" })).toBe("409 already_exists");
});

test("what does not exist is 404, however it is spelled", async ({ admin }) => {
  await admin.addApp(LITELLM);
  const paths = [
    "/nothing",
    "/apps/a%00b",
    "/apps/chat/versions/2",
    "/apps/chat/versions/99999999999",
    "/apps/chat/diff?from=1&to=2",
    "/change-requests/'",
  ];
  for (const path of paths) expect(await admin.outcome("GET", path), path).toBe("404 not_found");
});

test("routes answer with a trailing slash too, without a redirect, and are all described", async ({
  admin,
  nobody,
}) => {
  expect(await admin.outcome("POST", "/apps/", { name: "chat", format: "litellm", content: LITELLM })).toBe("201");
  expect(await admin.get("/apps/chat/versions/?limit=1")).toEqual(await admin.get("/apps/chat/versions"));
  expect(await nobody.get("/api/health/")).toEqual({ status: "ok" });
  const { paths } = await nobody.get("/openapi.json");
  expect(paths["/api/v1/apps/{app}/config"].put.requestBody.content["application/json"].schema).toMatchObject({
    required: ["base_version", "content"],
    additionalProperties: false,
  });
  const { responses } = paths["/api/v1/apps/{app}/config"].put;
  expect(Object.keys(responses).join(" ")).toBe("200 400 401 403 404 409 413 422 429 500 503");
  expect(responses[409].content["application/json"].examples).toMatchObject({
    version_conflict: { value: { error: { code: "version_conflict" } } },
    app_not_active: { value: { error: { code: "app_not_active" } } },
  });
  expect(Object.keys(paths["/api/health"].get.responses)).toEqual(["200", "500", "503"]);
  expect(paths["/v1/traces"].post.responses[401].content["application/json"].examples.unauthorized.value.code).toBe(16);
});
