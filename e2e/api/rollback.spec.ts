import { randomUUID } from "node:crypto";
import { replacing, rotating } from "@/e2e/support/api";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM, NATIVE, OPENAI_KEY, withData } from "@/e2e/support/samples";

const idOf = async (api, number) => (await api.get(`/apps/chat/versions/${number}`)).id;

for (const [secrets, key] of Object.entries({ restore: OPENAI_KEY, keep_current: "rotated-key" })) {
  test(`a rollback with secrets=${secrets} removes an added field, and equals its preview`, async ({ admin }) => {
    await admin.addApp(LITELLM);
    await admin.edit((text) => `${rotating("rotated-key")(text)}general_settings: {alerting: [slack]}\n`);
    const target = await idOf(admin, 1);
    const preview = await admin.get(`/apps/chat/rollback?version_id=${target}&secrets=${secrets}`);
    const { version } = await admin.post("/apps/chat/rollback", { version_id: target, secrets });

    expect(version).toMatchObject({ number: 3, operation: "rollback", restored_version: 1 });
    expect(await admin.get("/apps/chat/versions/3")).toMatchObject({
      changes: preview.diff.changes,
      content: preview.content,
    });
    expect(await admin.delivered()).toBe(LITELLM.replace(OPENAI_KEY, key));

    await admin.post("/apps/chat/rollback", { version_id: await idOf(admin, 2) });
    expect(await admin.delivered()).toMatch(/rotated-key[^]*alerting/);
  });
}

test("every blocker is named at once, and nothing is applied", async ({ admin }) => {
  await admin.put("/categories/projects", { name: "Projects", patterns: ["sample"] });
  await admin.addApp({ ...NATIVE, custom_categories: [{ definition: "projects" }] }, "native");
  await admin.edit(withData((data) => delete data.custom_categories));
  await admin.delete("/categories/projects");
  await admin.patch("/apps/chat/versions/1", { status: "inactive" });
  await admin.patch("/apps/chat", { status: "inactive" });

  const target = await idOf(admin, 1);
  const { blockers } = await admin.get(`/apps/chat/rollback?version_id=${target}`);
  expect(blockers.map(({ code }) => code)).toEqual(["app_not_active", "version_inactive", "invalid_config"]);
  expect(await admin.send("POST", "/apps/chat/rollback", { version_id: target })).toMatchObject({
    status: 409,
    error: { code: "rollback_blocked", details: blockers },
  });
  expect((await admin.get("/apps/chat")).live_version).toBe(2);
});

test("a version can be set aside for a while or for good, but not while it is live", async ({ admin }) => {
  await admin.addApp(LITELLM);
  await admin.edit(replacing("timeout: 30", "timeout: 60"));
  const setStatus = (number, status) => admin.outcome("PATCH", `/apps/chat/versions/${number}`, { status });
  const blockers = async () =>
    (await admin.get(`/apps/chat/rollback?version_id=${await idOf(admin, 1)}`)).blockers.map(({ code }) => code);

  expect([await setStatus(2, "inactive"), await setStatus(2, "revoked")]).toEqual(["409 in_use", "409 in_use"]);
  expect([await setStatus(1, "inactive"), await setStatus(1, "active"), await blockers()]).toEqual(["200", "200", []]);
  expect([await setStatus(1, "revoked"), await setStatus(1, "active"), await blockers()]).toEqual([
    "200",
    "409 version_conflict",
    ["version_revoked"],
  ]);
});

test("a rollback needs its own app's version and the right base, and leaves access rules alone", async ({ admin }) => {
  await admin.addApp(LITELLM);
  await admin.addApp(LITELLM, "litellm", "other");
  await admin.edit(replacing("timeout: 30", "timeout: 60"));
  const rules = await admin.put("/apps/chat/access", { view: { emails: ["someone@example.com"] } });
  const rollBack = (body) => admin.outcome("POST", "/apps/chat/rollback", body);

  for (const unknown of [randomUUID(), "nonsense", (await admin.get("/apps/other/versions/1")).id]) {
    expect(await rollBack({ version_id: unknown })).toBe("404 not_found");
  }
  expect(await rollBack({ version_id: await idOf(admin, 1), base_version: 1 })).toBe("409 version_conflict");
  expect(await rollBack({ version_id: await idOf(admin, 1), base_version: 2 })).toBe("200");
  expect(await admin.get("/apps/chat/access")).toEqual(rules);
});
