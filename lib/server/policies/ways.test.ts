import { readdirSync, readFileSync } from "node:fs";
import { addHours } from "date-fns";
import { expect } from "vitest";
import { ENDPOINTS } from "@/lib/contracts/endpoints";
import { createApp } from "@/lib/server/apps/create-app";
import { approveRequest } from "@/lib/server/change-requests/approve-request";
import { followUpOvertaken } from "@/lib/server/change-requests/follow-up";
import { resubmitRequest } from "@/lib/server/change-requests/revise-request";
import { runSchedules } from "@/lib/server/change-requests/run-schedules";
import { findApp } from "@/lib/server/configs/app-record";
import { saveConfig } from "@/lib/server/configs/save-config";
import { rollBack } from "@/lib/server/configs/roll-back";
import { undoVersion } from "@/lib/server/configs/undo-version";
import { reportDrift } from "@/lib/server/delivery/report-drift";
import { proposeDrift } from "@/lib/server/delivery/settle-drift";
import { promote } from "@/lib/server/promotion/promote";
import { keyFor } from "@/testing/database";
import { file, test } from "@/testing/requests";

/**
 * Every way to a new version or request, by its route or job. Each prepares on an app at v2, and returns the step that a
 * policy has to stop. The command line has no way of its own, since it calls these routes.
 */
const WAYS = {
  putConfig: [
    "edit",
    ({ save }) =>
      () =>
        save(file(3)),
  ],
  rollBack: [
    "rollback",
    ({ admin, app }) =>
      async () =>
        rollBack(admin, await app(), { version_id: "1", secrets: "restore" }),
  ],
  undoVersion: [
    "undo",
    ({ admin, app }) =>
      async () =>
        undoVersion(admin, await app(), { version_id: "2" }),
  ],
  submitRequest: [
    "request",
    ({ submit }) =>
      () =>
        submit(file(3)),
  ],
  amendRequest: [
    "request",
    ({ submit, amend }) =>
      submit(file(3)).then(
        ({ id }) =>
          () =>
            amend(id, file(4)),
      ),
  ],
  approveRequest: [
    "request",
    ({ admin, submit }) =>
      submit(file(3)).then(
        ({ id }) =>
          () =>
            approveRequest(admin, id),
      ),
  ],
  resubmitRequest: [
    "request",
    async ({ member, submit, save }) => {
      const { id } = await submit(file(3));
      await save(file(2, 9));
      return () => resubmitRequest(member, id, {});
    },
  ],
  proposeDrift: [
    "request",
    async ({ admin, app }) => {
      await reportDrift(keyFor(admin, "config:deliver", await app()), await app(), {
        gateway: "edge",
        version: 2,
        file: { text: file(3) },
      });
      return async () => proposeDrift(admin, await app(), (await admin.db.drift.findFirst()).id, { title: "Keep it" });
    },
  ],
  promote: [
    "promotion",
    async ({ admin, app }) => {
      const name = `staging-${await admin.db.app.count()}`;
      await createApp(admin, { name, format: "generic", content: file(2) });
      await saveConfig(admin, await findApp(admin, name), { base_version: 1, content: file(3) });
      return async () => promote(admin, await findApp(admin, name), { to: (await app()).name });
    },
  ],
  followUpOvertaken: [
    "request",
    async ({ services, submit, save }) => {
      await submit(file(3), { follow_live: true });
      await save(file(2, 9));
      return () => followUpOvertaken(services);
    },
  ],
  runSchedules: [
    "request",
    async ({ admin, services, submit }) => {
      await approveRequest(admin, (await submit(file(3), { apply_at: addHours(new Date(), 1) })).id);
      return () => runSchedules({ ...services, now: () => addHours(new Date(), 2) });
    },
  ],
};

test.for(Object.entries(WAYS))(
  "a policy stops %s, and only when it applies",
  async ([name, [via, prepare]], { admin, services, world }) => {
    const count = async () => (await admin.db.version.count()) + (await admin.db.changeRequest.count());
    const attempt = async (when) => {
      await world.policy("rule", "deny", "false");
      const step = await prepare({ ...world, admin, services });
      await world.policy("rule", "deny", when);
      const before = await count();
      const outcome = await step().then(
        () => undefined,
        (error) => error,
      );
      return { outcome, made: (await count()) - before };
    };
    await world.save(file(2));
    const { outcome, made } = await attempt(`via == "${via}"`);
    expect(made).toBe(0);
    if (ENDPOINTS[name])
      expect(outcome).toMatchObject({
        code: "policy_blocked",
        details: [{ policy: "rule", effect: "deny", message: "By rule." }],
      });

    await world.policy("rule", "deny", "false");
    await world.save(file(2));
    const allowed = await attempt(`via != "${via}"`);
    expect(allowed.outcome).toBeUndefined();
    expect(allowed.made).toBeGreaterThan(0);
  },
);

const sourcesWith = (pattern) =>
  ["app", "cli", "lib", "server"]
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
    .filter(
      (name) =>
        /(?<!\.test)\.tsx?$/.test(name) && !name.includes("/generated/") && pattern.test(readFileSync(name, "utf8")),
    )
    .map((name) => name.split("/").at(-1))
    .sort();

test("there is no way to a version but those above", () => {
  expect(sourcesWith(/INTO versions|\bversion\.(?:create|createMany|upsert)\(|SET live_version/)).toEqual([
    "insert-versions.ts",
  ]);
  expect(sourcesWith(/await insertVersions\(|import \{[^}]*\binsertVersions\b/)).toEqual([
    "append-version.ts",
    "commit-save.ts",
  ]);
  expect(sourcesWith(/import \{[^}]*\b(?:appendVersion|stageVersion|commitSave)\b/)).toEqual([
    "apply-request.ts",
    "commit-save.ts",
    "create-app.ts",
    "revert-request.ts",
    "roll-back.ts",
    "save-config.ts",
    "undo-version.ts",
  ]);
  // A rollout's own rollback is tried against a policy with the rollouts.
  expect(sourcesWith(/import \{[^}]*\bcommitRollback\b/)).toEqual(["stop-rollout.ts"]);
  expect(sourcesWith(/way: \{ via: "(?:creation|revert)"/)).toEqual(["create-app.ts", "revert-request.ts"]);

  const makesVersions = ({ method, refusals = [], permission }) =>
    method !== "GET" &&
    ["config.edit", "requests.submit", "requests.decide", "drift.settle"].includes(permission) &&
    refusals.some((code) => ["version_conflict", "stale", "no_changes", "policy_blocked"].includes(code));
  const routes = Object.entries(ENDPOINTS).filter(([, endpoint]) => makesVersions(endpoint));
  expect(routes.map(([name]) => name).sort()).toEqual(
    Object.keys(WAYS)
      .filter((name) => ENDPOINTS[name])
      .sort(),
  );
});
