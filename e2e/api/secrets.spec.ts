import { readFileSync } from "node:fs";
import { MARKER, replacing, rotating } from "@/e2e/support/api";
import { tablesHolding } from "@/e2e/support/database";
import { expect, shared, test } from "@/e2e/support/fixtures";
import { LITELLM, NATIVE, OPENAI_KEY, withData } from "@/e2e/support/samples";

const KEY_PATH = "model_list[chat].litellm_params.api_key";

test("a marked key reaches no table, answer, page or log line, whichever way it comes and goes", async ({
  admin,
  member,
  approver,
  pool,
  browserOf,
}) => {
  const mark = `Mark${admin.tenant}`;
  // Shows that the search finds what is stored. Other tests share the database, so it is this tenant's own text.
  const comment = `rotated by ${admin.tenant}`;
  const key = (step) => `sk-proj-${mark}${step}0000`;
  const approve = ({ id }) => approver.post(`/change-requests/${id}/approve`, { comment: `Checked ${key("comment")}` });
  const removing = replacing(/ +api_key: .*REDACTED.*\n/, "");
  const adding = (step) => replacing("      max_tokens", `      api_key: ${mark}${step}\n      max_tokens`);

  await admin.post("/config-checks", { content: LITELLM.replace(OPENAI_KEY, key("check")) });
  await admin.addApp(LITELLM.replace(OPENAI_KEY, key("create")).replace("rotated monthly", comment));
  await admin.put("/apps/chat/config", {
    ...(await admin.changed(rotating(key("rotate")))),
    message: `Now ${key("rotate")}`,
  });
  await admin.edit(removing);
  await approve(await member.propose(adding("add"), `Use ${key("title")}`));
  await approve(await member.propose(rotating(key("request"))));
  expect(await admin.delivered()).toContain(key("request"));
  await approve(await member.propose(removing));
  const { id } = await member.propose(adding("rejected"));
  await approver.post(`/change-requests/${id}/reject`, { reason: `Not ${key("reason")}` });

  for (const broken of [
    `api_key: "${mark}\n`,
    `api_key: ${mark}: [\n`,
    `a: *${mark}\n`,
    `model_list: ${mark}\n`,
    `a: !${mark} [\n`,
  ]) {
    const body = await admin.changed(broken);
    expect(await admin.outcome("PUT", "/apps/chat/config", body)).toBe("422 invalid_config");
    expect(await member.outcome("POST", "/apps/chat/change-requests", { ...body, title: "Broken" })).toBe(
      "422 invalid_config",
    );
  }
  expect(await admin.outcome("PUT", "/apps/chat/config", `{"content": "${mark}`)).toBe("400 invalid_request");

  for (const version of (await admin.get("/apps/chat/versions")).items) {
    await admin.get(`/apps/chat/versions/${version.id}`);
    await admin.get(`/apps/chat/diff?from=1&to=${version.number}`);
    await admin.get(`/apps/chat/rollback?version_id=${version.id}`);
  }
  for (const request of (await admin.get("/change-requests")).items) await admin.get(`/change-requests/${request.id}`);
  await admin.get("/activity");
  const page = await browserOf(admin);
  for (const address of ["/apps/chat/versions/2", `/requests/${id}`]) {
    await page.goto(address);
    await expect(page.getByRole("list", { name: "Changed fields" })).toContainText(KEY_PATH);
    expect(await page.content()).not.toContain(mark);
  }

  expect(admin.transcript.filter(({ text }) => text.includes(mark)).map((answer) => answer.path)).toEqual([
    "/apps/chat/live",
  ]);
  expect(await tablesHolding(pool, comment)).toEqual(["public.contents"]);
  expect(await tablesHolding(pool, mark)).toEqual([]);
  expect(
    shared()
      .logFiles.map((file) => readFileSync(file, "utf8"))
      .join(),
  ).not.toContain(mark);
});

test("changing only a key is a version with that one path, and no value", async ({ admin }) => {
  await admin.addApp(LITELLM);
  const { version } = await admin.edit(rotating("x"));
  const { changes, content } = await admin.get(`/apps/chat/versions/${version.id}`);
  const marker = expect.stringMatching(MARKER);
  expect(changes).toEqual([{ path: KEY_PATH, type: "updated", before: marker, after: marker, secret: true }]);
  // The key is now `x`, and the x of max_tokens is not touched.
  expect(content.replace(new RegExp(`"?${MARKER.source}"?`), OPENAI_KEY)).toBe(LITELLM);
  expect(await admin.delivered()).toBe(LITELLM.replace(OPENAI_KEY, "x"));
});

test("keys in unusual places are sealed, and the file is delivered as it was written", async ({ admin }) => {
  const file = `keys:
  - value: Hidden1
headers: ["Authorization: Bearer Hidden2"]
url: https://app:Hidden3@llm.example.com/v1
# api_key: Hidden4
embedded: |
  password: Hidden5
`;
  await admin.addApp(file, "generic");
  const { content } = await admin.get("/apps/chat/config");
  expect(content).not.toContain("Hidden");
  expect(content).toContain("@llm.example.com/v1");
  expect(await admin.delivered()).toBe(file);
});

test("saving what was read changes one path, and delivery still has the keys", async ({ admin }) => {
  await admin.addApp(NATIVE, "native");
  const { version } = await admin.edit(withData((data) => (data.description = "Changed")));
  expect((await admin.get(`/apps/chat/versions/${version.id}`)).changes.map((change) => change.path)).toEqual([
    "description",
  ]);
  expect(JSON.parse(await admin.delivered()).providers).toEqual(NATIVE.providers);
});

test("an old form cannot undo a rotation", async ({ admin, approver }) => {
  await admin.addApp(LITELLM);
  const oldForm = await admin.changed(replacing("timeout: 30", "timeout: 60"));
  await approver.edit(rotating("rotated-key"));
  expect(await admin.outcome("PUT", "/apps/chat/config", oldForm)).toBe("409 version_conflict");
  expect(await admin.delivered()).toBe(LITELLM.replace(OPENAI_KEY, "rotated-key"));
});

test("a marker never becomes a credential, and never leaves its place or its app", async ({ admin, member }) => {
  await admin.addApp(LITELLM);
  await admin.addApp(LITELLM, "litellm", "other");
  const { content } = await admin.get("/apps/chat/config");
  const [marker] = MARKER.exec(content);
  expect(await admin.outcome("POST", "/apps", { name: "copy", format: "litellm", content })).toBe("422 invalid_config");
  expect(await admin.outcome("PUT", "/apps/other/config", { base_version: 1, content })).toBe("422 invalid_config");

  const misuses = [
    content.replace(marker, `${marker}sk-pasted-after`),
    content.replace(marker, marker.replace(/.\]$/, "]")),
    `${content}prompt: "${marker}"\n`,
    `${content.replace(/api_key: (?="?\[)/, "api_key: &key ")}prompt: *key\n`,
  ];
  for (const misuse of misuses) {
    const body = { base_version: 1, content: misuse };
    expect(await admin.outcome("PUT", "/apps/chat/config", body)).toBe("422 invalid_config");
    expect(await member.outcome("POST", "/apps/chat/change-requests", { ...body, title: "Misuse" })).toBe(
      "422 invalid_config",
    );
  }
  expect((await admin.get("/apps")).items.map((app) => [app.name, app.live_version, app.pending_requests])).toEqual([
    ["other", 1, 0],
    ["chat", 1, 0],
  ]);
});

test("a right guess of a key looks like a wrong one, on every route that takes a content", async ({
  admin,
  member,
  auditor,
}) => {
  await admin.addApp(LITELLM);
  const [readKey, submitKey] = [await admin.key(["config:read"]), await admin.key(["requests:submit"])];
  const { content: live } = await member.get("/apps/chat/config");
  const [liveMarker] = MARKER.exec(live);
  const comparable = ({ status, text }) => [
    status,
    text
      .replaceAll(liveMarker, "live")
      .replace(/\[REDACTED:\w+\]|[\da-f-]{36}|\d{4}-[\d-]+T[\d:.]+Z|"number":\d+/g, "…"),
  ];

  async function answersTo(guess) {
    const answers = [];
    for (const content of [live.replace(liveMarker, guess), `${live}spare: {api_key: ${guess}}\n`]) {
      for (const caller of [member, auditor, readKey, submitKey]) {
        answers.push(await caller.send("POST", "/apps/chat/config/preview?include=text", { content }));
        answers.push(await caller.send("PUT", "/apps/chat/config", { base_version: 1, content }));
        answers.push(await caller.send("POST", "/config-checks", { content }));
        const request = await caller.send("POST", "/apps/chat/change-requests", {
          base_version: 1,
          content,
          title: "Guess",
        });
        answers.push(request);
        if (request.status === 201) answers.push(await caller.send("GET", `/change-requests/${request.json.id}`));
      }
    }
    return answers.map(comparable);
  }
  const right = await answersTo(OPENAI_KEY);
  expect(right).toEqual(await answersTo(OPENAI_KEY.replace(/0$/, "1")));
  expect(right.filter(([status]) => status === 201)).toHaveLength(4);
  expect((await admin.post("/apps/chat/config/preview", { content: LITELLM })).changed).toBe(false);
});

test("delivery names its version, has a keyed ETag, is audited, and stops with the app", async ({ admin, events }) => {
  await admin.addApp(LITELLM);
  await admin.addApp(LITELLM, "litellm", "twin");
  const gateway = await admin.key(["config:deliver"], "chat");
  const { text, headers } = await gateway.send("GET", "/apps/chat/live");
  expect([text, headers.get("x-gatebook-version"), headers.get("cache-control")]).toEqual([LITELLM, "1", "no-store"]);
  expect((await events()).at(-1)).toMatchObject({ eventName: "config.delivered", initiator: { id: gateway.id } });

  const twin = await (await admin.key(["config:deliver"], "twin")).send("GET", "/apps/twin/live");
  expect(twin.headers.get("etag")).not.toBe(headers.get("etag"));
  expect(await gateway.outcome("GET", "/apps/twin/live")).toBe("404 not_found");
  expect(await admin.outcome("GET", "/apps/chat/live")).toBe("403 forbidden");
  await admin.patch("/apps/chat", { status: "inactive" });
  expect(await gateway.outcome("GET", "/apps/chat/live")).toBe("409 app_not_active");
});
