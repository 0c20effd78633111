import { expect } from "vitest";
import { setAccess } from "@/lib/server/apps/set-access";
import { updateApp } from "@/lib/server/apps/update-app";
import { approveRequest } from "@/lib/server/change-requests/approve-request";
import { readRequest } from "@/lib/server/change-requests/read-request";
import { findApp } from "@/lib/server/configs/app-record";
import { saveConfig } from "@/lib/server/configs/save-config";
import { versionText } from "@/lib/server/configs/stored-content";
import { addApp, keyFor } from "@/testing/database";
import { file, OPEN, test as base } from "@/testing/requests";
import { previewPromotion } from "./preview-promotion";
import { promote } from "./promote";

const test = base.extend({
  staging: async ({ admin }, provide) => {
    const app = await addApp(admin, file(1, 5), "generic", "staging");
    await provide({
      app,
      save: async (content) => saveConfig(admin, await app(), { base_version: (await app()).liveVersion, content }),
      promote: async (more = {}, who = admin) => promote(who, await app(), { to: "app", ...more }),
    });
  },
});

test("a promotion starts after the last one that was applied", async ({ admin, world, staging }) => {
  await expect(staging.promote()).rejects.toMatchObject({ code: "no_changes" });
  await staging.save(file(2, 5));
  const first = await staging.promote();
  const preview = await previewPromotion(admin, await staging.app(), { to: "app" });
  expect(preview).toMatchObject({ from_version: 1, pending: { id: first.id, to_version: 2 } });
  await approveRequest(world.approver, first.id);
  expect(await versionText(admin.db, await world.app())).toBe(file(2, 1));
  await expect(staging.promote()).rejects.toMatchObject({ code: "no_changes" });

  await staging.save(file(3, 6));
  await expect(staging.promote()).rejects.toMatchObject({ code: "merge_conflict", details: [{ path: "b" }] });
  const { id } = await staging.promote({ resolutions: { b: "live" } });
  expect(await readRequest(admin, id)).toMatchObject({
    content: file(3, 1),
    promotion: { app: "staging", from_version: 2, to_version: 3 },
  });
});

test("a new secret needs a value, which is sealed although the target would not detect it", async ({
  admin,
  world,
  staging,
}) => {
  await staging.save(`${file(1, 5)}note: sk-sample0123456789abcdefABCDEF\n`);
  await expect(staging.promote()).rejects.toMatchObject({ code: "secret_needed", details: [{ path: "note" }] });
  const unknown = await staging.promote({ secrets: { note: "x", misplaced: "y" } }).catch((error) => error);
  expect(unknown).toMatchObject({ code: "invalid_request", message: expect.not.stringContaining("misplaced") });
  const marker = /\[REDACTED:\w+\]/.exec(await versionText(admin.db, await staging.app()))[0];
  await expect(staging.promote({ secrets: { note: marker } })).rejects.toMatchObject({
    code: "invalid_request",
    details: [{ path: "note" }],
  });
  const byReference = await staging.promote({ secrets: { note: "os.environ/NOTE" } });
  expect((await readRequest(admin, byReference.id)).content).toContain('note: "os.environ/NOTE"');
  const { id } = await staging.promote({ secrets: { note: "plain words" } });
  const request = await readRequest(admin, id);
  expect(request.content).toMatch(/note: "\[REDACTED:/);
  expect(JSON.stringify(request)).not.toContain("plain words");
  await approveRequest(world.approver, id);
  expect(await admin.db.secret.count({ where: { appId: (await world.app()).id } })).toBe(1);
});

test("a promotion is refused without the rights, or between the wrong apps or versions", async ({
  admin,
  world,
  staging,
}) => {
  await addApp(admin, "model_list: []\n", "litellm", "proxy");
  await setAccess(admin, await staging.app(), OPEN);
  await staging.save(file(2, 5));
  for (const who of [world.member, keyFor(admin, "requests:submit"), keyFor(admin, "config:read")])
    await expect(staging.promote({}, who)).rejects.toMatchObject({ code: "forbidden" });
  for (const input of [{ to: "proxy" }, { to: "staging" }, { from_version: 2, to_version: 1 }])
    await expect(staging.promote(input)).rejects.toMatchObject({ code: "invalid_request" });
  for (const input of [{ to: "missing" }, { to_version: 3 }])
    await expect(staging.promote(input)).rejects.toMatchObject({ code: "not_found" });
});

test("the next app outlasts a rename, and can be cleared", async ({ admin, world, staging }) => {
  const set = async (input) => (await updateApp(admin, await staging.app(), input)).promotes_to;
  await expect(set({ promotes_to: "staging" })).rejects.toMatchObject({ code: "invalid_request" });
  expect(await set({ promotes_to: "app" })).toBe("app");
  await updateApp(admin, await world.app(), { name: "production" });
  expect(await set({ environment: "staging" })).toBe("production");
  expect(await set({ promotes_to: null })).toBeNull();
  expect((await findApp(admin, "staging")).promotesToId).toBeNull();
});
