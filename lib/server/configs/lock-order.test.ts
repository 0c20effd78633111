import { expect } from "vitest";
import { setSecretPaths } from "@/lib/server/apps/set-secret-paths";
import { forgetGateway } from "@/lib/server/delivery/forget-gateway";
import { reportDrift } from "@/lib/server/delivery/report-drift";
import { reportGateway } from "@/lib/server/delivery/report-gateway";
import { dismissDrift, proposeDrift } from "@/lib/server/delivery/settle-drift";
import { addApp, outcomesOf, test } from "@/testing/database";
import { stageRace } from "@/testing/locks";
import { lockApps } from "./change-app";
import { resealApp } from "./reseal-app";
import { saveConfig } from "./save-config";
import { setVersionStatus } from "./set-version-status";
import { undoVersion } from "./undo-version";

const CONTENT = "note: missed-value\nsize: 1\n";
const HAND_EDIT = { gateway: "north", version: 1, file: { text: "note: missed-value\nsize: 2\n" } };
const SEAL_NOTE = { always: ["note"], never: [] };

async function addDrift(admin) {
  const app = await addApp(admin, CONTENT);
  await reportDrift(admin, await app(), HAND_EDIT);
  return { app, id: (await admin.db.drift.findFirstOrThrow()).id };
}

test.for([
  ["proposing", proposeDrift, "version_conflict", 1],
  ["dismissing", dismissDrift, "ok", 0],
])("%s a drift during a reseal waits its turn", async ([, settle, outcome, driftsLeft], { admin, pool }) => {
  const { app, id } = await addDrift(admin);
  await setSecretPaths(admin, await app(), SEAL_NOTE);
  const seen = await app();
  expect(
    await stageRace(admin, pool, {
      first: ({ db }) => lockApps(db, [seen.id], "wait"),
      rival: () => settle(admin, seen, id, { title: "Keep it" }),
      last: async (inside) => expect((await resealApp(inside, seen)).resealed).toBe(1),
    }),
  ).toBe(outcome);
  expect([await admin.db.drift.count(), await admin.db.changeRequest.count()]).toEqual([driftsLeft, 0]);
});

test("a drift that is dismissed while it is being proposed leaves no request", async ({ admin, pool }) => {
  const { app, id } = await addDrift(admin);
  const seen = await app();
  const race = {
    first: (inside) => dismissDrift(inside, seen, id),
    rival: () => proposeDrift(admin, seen, id, { title: "Keep it" }),
  };
  expect(await stageRace(admin, pool, race)).toBe("not_found");
  expect(await admin.db.changeRequest.count()).toBe(0);
});

test.for(["revoked", "inactive"])(
  "an undo does not bring back a version that became %s meanwhile",
  async (status, { admin, pool }) => {
    const app = await addApp(admin, CONTENT);
    await saveConfig(admin, await app(), { base_version: 1, content: HAND_EDIT.file.text });
    const seen = await app();
    const race = {
      first: (inside) => setVersionStatus(inside, seen, "1", status),
      rival: () => undoVersion(admin, seen, { version_id: "2" }),
    };
    expect(await stageRace(admin, pool, race)).toBe("rollback_blocked");
    expect((await app()).liveVersion).toBe(2);
  },
);

test("a save that was sealed before a path became secret is not stored", async ({ admin }) => {
  const app = await addApp(admin, "size: 1\n");
  const seen = await app();
  await setSecretPaths(admin, seen, SEAL_NOTE);
  await resealApp(admin, seen);
  expect(await outcomesOf([saveConfig(admin, seen, { base_version: 1, content: CONTENT })])).toEqual([
    "version_conflict",
  ]);
});

test("forgetting a gateway does not take along a drift that is being reported", async ({ admin, pool }) => {
  const seen = await (await addApp(admin, CONTENT))();
  await reportGateway(admin, seen, { gateway: "north", version: 1, reload: "none" });
  const { id } = await admin.db.gateway.findFirstOrThrow();
  const race = { first: (inside) => reportDrift(inside, seen, HAND_EDIT), rival: () => forgetGateway(admin, seen, id) };
  expect(await stageRace(admin, pool, race)).toBe("in_use");
  expect(await admin.db.drift.count()).toBe(1);
});
