import { createHash } from "node:crypto";
import { replacing } from "@/e2e/support/api";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM, NATIVE, withData } from "@/e2e/support/samples";

test("a version records who changed what and when, and has exactly one event", async ({ admin, approver, events }) => {
  await admin.addApp(LITELLM);
  const body = await approver.changed(replacing("timeout: 30", "timeout: 60"));
  const { version } = await approver.put("/apps/chat/config", { ...body, message: "Slow provider" });
  const hash = createHash("sha256").update(body.content).digest("hex");
  expect(await admin.get("/apps/chat/versions/2")).toEqual({
    id: version.id,
    number: 2,
    operation: "update_config",
    actor: { type: "user", id: approver.id, name: approver.name, email: approver.email },
    requested_by: null,
    created_at: expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/),
    message: "Slow provider",
    status: "active",
    content_hash: hash,
    sections: ["router_settings"],
    change_count: 1,
    restored_version: null,
    undone_version: null,
    policies: null,
    override_reason: null,
    risks: [],
    findings: [expect.objectContaining({ code: "open_proxy", new: false })],
    change_request_id: null,
    changes: [{ path: "router_settings.timeout", type: "updated", before: 30, after: 60, secret: false }],
    content: body.content,
    previous_content: body.content.replace("timeout: 60", "timeout: 30"),
  });
  expect((await admin.get("/apps/chat/versions/1")).previous_content).toBeNull();
  expect((await events()).filter(({ target }) => target.typeURI === "config")).toMatchObject([
    { action: "create", target: { name: "chat" } },
    {
      action: "update",
      initiator: { id: approver.id },
      details: { content_hash: hash, paths: ["router_settings.timeout"] },
    },
  ]);
});

test("in the native format, the operation is named from what changed", async ({ admin }) => {
  await admin.put("/categories/projects", { name: "Projects", patterns: ["sample-\\d+"] });
  await admin.addApp(NATIVE, "native");
  const edits = {
    set_tags: { tags: ["other"] },
    jwt_auth_settings: { jwt_auth: { client_ids: ["support"] } },
    update_custom_category: { custom_categories: [{ definition: "projects", enabled: true }] },
    prompt_store_create: { prompt_store: [{ id: "greeting", content: "Hello" }] },
    prompt_store_delete: { prompt_store: [] },
    update_config: { tags: [], description: "Two sections" },
  };
  for (const [operation, fields] of Object.entries(edits)) {
    expect((await admin.edit(withData((data) => Object.assign(data, fields)))).version.operation).toBe(operation);
  }
  expect(await admin.outcome("DELETE", "/categories/projects")).toBe("409 in_use");
});

test("shuffled keys, reordered tags and the same file again make no version; reordered fallbacks do", async ({
  admin,
}) => {
  await admin.addApp(NATIVE, "native");
  const shuffled = { ...Object.fromEntries(Object.entries(NATIVE).toReversed()), tags: NATIVE.tags.toReversed() };
  expect(await admin.edit(shuffled)).toMatchObject({ changed: false, version: { number: 1 } });
  await admin.addApp(LITELLM, "litellm", "file");
  expect((await admin.edit(`\uFEFF${LITELLM.replaceAll("\n", "\r\n")}`, "file")).changed).toBe(false);

  await admin.edit(withData((data) => data.routing.groups[0].targets.reverse()));
  expect((await admin.get("/apps/chat/versions/2")).changes).toMatchObject([
    { path: "routing.groups[chat].targets", type: "updated" },
  ]);
});

test("a comment-only edit is a version without changes, and an inserted item is one change", async ({ admin }) => {
  await admin.addApp(LITELLM);
  await admin.edit(replacing("# Sample gateway", "# Ours"));
  await admin.edit(replacing("model_list:\n", "model_list:\n  - model_name: first\n"));
  expect(await admin.get("/apps/chat/diff?from=1&to=2")).toEqual({
    changed: true,
    sections: [],
    changes: [],
    policies: [],
    risks: [],
    findings: [expect.objectContaining({ code: "open_proxy", new: false })],
  });
  expect((await admin.get("/apps/chat/diff?from=3&to=1")).changes).toMatchObject([
    { path: "model_list[first]", type: "removed" },
  ]);
});

test("integers beyond 2^53 are shown and delivered exactly", async ({ admin }) => {
  await admin.post("/apps", '{"name": "chat", "format": "generic", "content": {"seed": 9007199254740992}}');
  await admin.put("/apps/chat/config", '{"base_version": 1, "content": {"seed": 9007199254740993}}');
  expect((await admin.get("/apps/chat/versions/2")).changes).toMatchObject([
    { before: "9007199254740992", after: "9007199254740993" },
  ]);
  expect(await admin.delivered()).toBe('{\n  "seed": 9007199254740993\n}\n');
});

test("a renamed app keeps its history and keys, and pages of versions miss nothing", async ({ admin }) => {
  await admin.addApp(LITELLM);
  const gateway = await admin.key(["config:deliver"], "chat");
  for (const retries of [3, 4, 5, 6]) await admin.edit(replacing(/num_retries: \d/, `num_retries: ${retries}`));
  await admin.patch("/apps/chat", { name: "renamed" });
  expect(await admin.outcome("GET", "/apps/chat")).toBe("404 not_found");
  expect(await gateway.get("/apps/renamed/live")).toBe(LITELLM.replace("num_retries: 2", "num_retries: 6"));

  const pages = [];
  for (let cursor = ""; cursor !== null;) {
    const page = await admin.get(`/apps/renamed/versions?limit=2&cursor=${cursor}`);
    pages.push(page.items.map(({ number }) => number));
    cursor = page.next_cursor;
  }
  expect(pages).toEqual([[5, 4], [3, 2], [1]]);
});

for (const change of [{ status: "inactive" }, { status: "revoked" }, { expires_at: "2020-01-01T00:00:00Z" }]) {
  test(`an app with ${JSON.stringify(change)} keeps its history and takes no change`, async ({ admin, member }) => {
    await admin.addApp(LITELLM);
    await admin.patch("/apps/chat", change);
    const body = await admin.changed(replacing("timeout: 30", "timeout: 60"));
    expect(await admin.outcome("PUT", "/apps/chat/config", body)).toBe("409 app_not_active");
    expect(await member.outcome("POST", "/apps/chat/change-requests", { ...body, title: "Late" })).toBe(
      "409 app_not_active",
    );
    expect((await admin.get("/apps/chat/versions")).items).toHaveLength(1);
    const revival = await admin.outcome("PATCH", "/apps/chat", { status: "active", expires_at: null });
    expect(revival).toBe(change.status === "revoked" ? "409 app_not_active" : "200");
  });
}
