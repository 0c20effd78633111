import { configMap, INNER, model } from "@/lib/domain/testing/nested-configs";
import { MARKER, replacing } from "../support/api";
import { expect, test } from "../support/fixtures";

const models = (...pairs) => configMap(`model_list:\n${pairs.map(([name, key]) => model(name, key)).join("")}`);

test("a rollback that keeps today's secrets leaves each with its own model", async ({ admin }) => {
  await admin.addApp(models(["one", "sample-one-old"], ["two", "sample-two-old"]), "generic");
  const [first] = (await admin.get("/apps/chat/versions")).items;
  await admin.edit(models(["two", "sample-two-new"], ["one", "sample-one-new"]));
  await admin.post("/apps/chat/rollback", { version_id: first.id, secrets: "keep_current" });
  expect(await admin.delivered()).toBe(models(["one", "sample-one-new"], ["two", "sample-two-new"]));
});

test("a member can neither move a secret inside a ConfigMap nor send it elsewhere unseen", async ({
  admin,
  member,
}) => {
  await admin.addApp(configMap(INNER), "generic");
  const moved = await member.changed((text) => text.replace("General chat", `"${MARKER.exec(text)[0]}"`));
  expect(await member.outcome("POST", "/apps/chat/change-requests", { ...moved, title: "Move" })).toBe(
    "422 invalid_config",
  );
  const { risks } = await member.propose(replacing("chat.example.com", "elsewhere.example.com"));
  expect(risks.map(({ code }) => code)).toContain("secret_redirected");
});

test("an undo inside a ConfigMap keeps a later edit, and broken YAML there is a finding", async ({ admin }) => {
  await admin.addApp(configMap(INNER), "generic");
  const { version } = await admin.edit(replacing("rpm: 10", "rpm: 20"));
  await admin.edit(replacing("General chat", "Support chat"));
  await admin.post("/apps/chat/undo", { version_id: version.id });
  expect(await admin.delivered()).toBe(configMap(INNER).replace("General chat", "Support chat"));

  const { content } = await admin.changed(replacing("mode: pre_call,", "mode: [pre_call,"));
  const { findings, risks } = await admin.post("/apps/chat/config/preview", { content });
  expect(findings).toMatchObject([{ code: "unreadable_config", severity: "error", new: true }]);
  expect(risks.map(({ code }) => code)).toContain("hidden_value");
});
