import { randomUUID } from "node:crypto";
import { addSeconds } from "date-fns";
import { expect } from "vitest";
import { createKey } from "@/lib/server/access/keys/create-key";
import { updateApp } from "@/lib/server/apps/update-app";
import { verifyTenant } from "@/lib/server/audit/verification/verify-tenant";
import { approveRequest } from "@/lib/server/change-requests/approve-request";
import { readRequest } from "@/lib/server/change-requests/read-request";
import { rollBack } from "@/lib/server/configs/roll-back";
import { setVersionStatus } from "@/lib/server/configs/set-version-status";
import { findVersion } from "@/lib/server/configs/version-record";
import { readLive } from "@/lib/server/delivery/read-live";
import { reportGateway } from "@/lib/server/delivery/report-gateway";
import { ingest } from "@/lib/server/request-logs/ingest";
import { fromNative } from "@/lib/server/request-logs/prepare/prepare-rows";
import { storedRows } from "@/testing/clickhouse";
import { keyFor } from "@/testing/database";
import { test as base, file } from "@/testing/requests";
import { advanceRollouts } from "./advance-rollouts";
import { readRollout } from "./read-rollout";
import { resumeRollout } from "./resume-rollout";

const NAMES = ["a", "b", "c", "d"];

/** Four verified gateways at v1, with a clock that the test moves. Each ask comes alone, as if to another process. */
const test = base.extend({
  fleet: async ({ admin, services, world }, provide) => {
    let time = addSeconds(new Date(), 5);
    const now = () => time;
    const app = await world.app();
    const { id } = await createKey(admin, { name: "Test", scopes: ["config:deliver"], app: app.name });
    const holder = keyFor(admin, "config:deliver", app);
    const key = { ...holder, principal: { ...holder.principal, id }, now };
    const report = async (gateway, version, health = { verified: true }, reload = "ok") =>
      reportGateway(key, await world.app(), { gateway, version, reload, health: health ?? undefined }, true);
    const ask = async (gateway) => (await readLive(key, app.id, undefined, gateway)).version;
    const advance = () => Promise.all([1, 2].map(() => advanceRollouts({ ...services, now })));
    for (const name of NAMES) await report(name, 1);
    await provide({
      report,
      ask,
      advance,
      stage: (more) =>
        updateApp(admin, app, { rollout: { first: 1, batch: 2, bake_seconds: 20, on_failure: "halt", ...more } }),
      async askAll(names = NAMES) {
        const versions = [];
        for (const name of names) versions.push(await ask(name));
        return versions.join(" ");
      },
      fail: (name, version) =>
        report(name, 1, { verified: true, trouble: "restored", failed_version: version, reason: "It crashed." }),
      /** Gatebook goes on watching, and the named gateways go on reporting. */
      async wait(seconds, heard = []) {
        for (let left = seconds; left > 0; left -= 20) {
          time = addSeconds(time, Math.min(left, 20));
          await admin.db.gateway.updateMany({ where: { name: { in: heard } }, data: { lastSeenAt: time } });
          await advance();
        }
      },
      jump: (seconds) => (time = addSeconds(time, seconds)),
      state: async () => readRollout({ ...admin, now }, await world.app()),
      resume: async () => resumeRollout({ ...admin, now }, await world.app()),
      async log(gateway, count, status) {
        const ctx = { ...keyFor(admin, "logs:write", app), now, origin: { gateway } };
        const request = () => ({ id: randomUUID(), timestamp: time.toISOString(), model: "chat", status_code: status });
        await ingest(
          ctx,
          Array.from({ length: count }, () => ({ request: request() })),
          fromNative,
        );
      },
    });
  },
});

test("a version goes to a first gateway, bakes, and goes on in batches, while others get it at once", async ({
  admin,
  world,
  fleet,
}) => {
  await fleet.stage();
  await world.save(file(2));
  expect(await Promise.all(NAMES.toReversed().map(fleet.ask))).toEqual([1, 1, 1, 2]);
  expect(await fleet.ask(undefined)).toBe(2);
  await fleet.wait(40);
  expect(await fleet.askAll()).toBe("2 1 1 1");
  await fleet.report("a", 2);
  await fleet.wait(19);
  expect([await fleet.askAll(), (await fleet.state()).bakes_until]).toEqual(["2 1 1 1", expect.any(String)]);
  await fleet.wait(1);
  expect(await fleet.askAll()).toBe("2 2 2 1");
  await fleet.report("b", 2);
  await fleet.wait(20, NAMES);
  expect(await fleet.ask("d")).toBe(1);
  await fleet.report("c", 2);
  await fleet.wait(20, NAMES);
  expect([await fleet.ask("d"), (await fleet.state()).state]).toEqual([2, "running"]);
  await fleet.report("d", 2);
  await fleet.advance();
  expect(await fleet.state()).toMatchObject({ version: 2, state: "done", stable_version: null });
  expect(await verifyTenant(admin, () => undefined)).toMatchObject({ type: "verified" });
});

test("a failure halts it, people are told once, and resuming passes over that gateway only", async ({
  admin,
  world,
  fleet,
}) => {
  await fleet.stage();
  const { id } = await approveRequest(admin, (await world.submit(file(2))).id);
  await expect(fleet.resume()).rejects.toMatchObject({ code: "not_halted" });
  await fleet.askAll();
  await fleet.fail("a", 2);
  await fleet.wait(60, NAMES);
  expect(await fleet.askAll()).toBe("2 1 1 1");
  expect((await readRequest(world.member, id)).rollout).toMatchObject({
    state: "halted",
    reason: "v2 failed at a. It crashed.",
  });
  expect(await world.told(world.member, "rollout.halted")).toEqual(["Staged rollout of v2 of app has halted"]);

  await fleet.resume();
  await fleet.advance();
  expect(await fleet.ask("b")).toBe(2);
  await fleet.report("b", 2, null, "failed");
  expect(await fleet.ask("c")).toBe(1);
  await fleet.advance();
  expect(await fleet.state()).toMatchObject({ state: "halted", reason: expect.stringContaining("failed at b") });
});

test("it rolls back once, as a version that names its cause and goes to everyone", async ({ admin, world, fleet }) => {
  await fleet.stage({ on_failure: "roll_back" });
  await world.save(file(2));
  await fleet.askAll();
  await fleet.report("a", 2);
  await fleet.report("a", 2, { verified: false, trouble: "down", reason: "The health check answers 500." });
  await fleet.wait(40);
  expect(await findVersion(admin.db, (await world.app()).id, 3)).toMatchObject({
    operation: "rollback",
    restored_version: 1,
    actor: { type: "rollout" },
    message: "v2 failed at a. The health check answers 500.",
  });
  expect([await fleet.askAll(), (await fleet.state()).state]).toEqual(["3 3 3 3", "running"]);
  for (const name of NAMES) await fleet.report(name, 3);
  expect(await fleet.state()).toMatchObject({ version: 3, state: "done" });
});

test.for([
  ["would change a secret", `${file(1)}api_key: sample-typed-key-1\n`, () => undefined],
  [
    "policy freeze forbids",
    file(2),
    (world) => world.policy("freeze", "deny", 'via == "rollback" && actor.role == "rollout"'),
  ],
])("it halts instead when the rollback %s", async ([cause, content, prepare], { world, fleet }) => {
  await fleet.stage({ on_failure: "roll_back" });
  await prepare(world);
  await world.save(content);
  await fleet.askAll();
  await fleet.fail("a", 2);
  await fleet.advance();
  expect(await fleet.state()).toMatchObject({ version: 2, state: "halted", reason: expect.stringContaining(cause) });
});

test("a newer version takes over, and starts at the gateway that the last one reached", async ({
  admin,
  world,
  fleet,
}) => {
  await fleet.report("a", 1, null);
  await fleet.stage({ on_failure: "roll_back" });
  await world.save(file(2));
  expect(await fleet.askAll()).toBe("1 2 1 1");
  await fleet.report("b", 2);
  await fleet.report("a", 1);
  await world.save(file(3));
  expect(await fleet.askAll()).toBe("1 3 1 1");
  await fleet.fail("b", 3);
  await fleet.advance();
  expect((await findVersion(admin.db, (await world.app()).id, 4)).restored_version).toBe(1);
});

test("a gateway that joins starts on the stable version, and one without a health check passes by its reload", async ({
  world,
  fleet,
}) => {
  await fleet.stage({ first: 5 });
  await world.save(file(2));
  expect(await fleet.askAll(["new", ...NAMES])).toBe("1 2 2 2 2");
  await fleet.report("new", 1, null);
  for (const name of NAMES) await fleet.report(name, 2);
  await fleet.advance();
  expect([(await fleet.state()).state, await fleet.ask("new")]).toEqual(["running", 2]);
  await fleet.report("new", 2, null);
  await fleet.advance();
  expect(await fleet.state()).toMatchObject({
    state: "done",
    gateways: expect.arrayContaining([expect.objectContaining({ name: "new", verified: false })]),
  });
});

test("a silent gateway is not waited for, but one that falls silent with the version halts it and rolls nothing back", async ({
  world,
  fleet,
}) => {
  await fleet.stage({ on_failure: "roll_back", batch: 5 });
  await world.save(file(2));
  await fleet.advance();
  expect(await fleet.ask("b")).toBe(1);
  await fleet.wait(20);
  expect(await fleet.askAll(["b", "c"])).toBe("2 1");
  await fleet.wait(120, ["c"]);
  expect(await fleet.state()).toMatchObject({
    version: 2,
    state: "halted",
    reason: "b went silent after it was given v2.",
  });
  await fleet.resume();
  await fleet.advance();
  await fleet.report("c", await fleet.ask("c"));
  await fleet.advance();
  expect([(await fleet.state()).state, await fleet.ask("d")]).toEqual(["done", 2]);
});

test("after Gatebook itself was away, the silence is not held against the gateways", async ({ world, fleet }) => {
  await fleet.stage();
  await world.save(file(2));
  await fleet.askAll();
  await fleet.jump(600);
  await fleet.advance();
  await fleet.report("a", 2);
  await fleet.wait(5);
  expect((await fleet.state()).state).toBe("running");
  for (const name of NAMES.slice(1)) await fleet.report(name, 1);
  await fleet.wait(20);
  expect(await fleet.askAll()).toBe("2 2 2 1");
});

test("a gateway that was down gets it at once, and its failure stops nothing", async ({ world, fleet }) => {
  await fleet.report("a", 1, { verified: false, trouble: "down", reason: "No answer." });
  await fleet.stage();
  await world.save(file(2));
  expect(await fleet.askAll()).toBe("2 2 1 1");
  await fleet.fail("a", 2);
  await fleet.advance();
  expect((await fleet.state()).state).toBe("running");
});

test("a mend goes first to the gateway that the halted version took down", async ({ world, fleet }) => {
  await fleet.stage();
  await world.save(file(2));
  await fleet.askAll();
  await fleet.report("a", 2, { verified: false, trouble: "down", reason: "No answer." });
  await fleet.advance();
  await world.save(file(3));
  expect(await fleet.askAll(["b", "a", "c", "d"])).toBe("1 3 1 1");
  await fleet.report("a", 3);
  await fleet.wait(10);
  expect(await fleet.askAll()).toBe("3 1 1 1");
});

test("a rollback, a barred stable version and switching it off all give everyone the live version", async ({
  admin,
  world,
  fleet,
}) => {
  await fleet.stage();
  await world.save(file(2));
  await rollBack(admin, await world.app(), { version_id: "1", secrets: "restore" });
  expect(await fleet.askAll()).toBe("3 3 3 3");
  await world.save(file(4));
  await setVersionStatus(admin, await world.app(), "3", "inactive");
  expect(await fleet.askAll()).toBe("4 4 4 4");
  await setVersionStatus(admin, await world.app(), "3", "active");
  expect(await fleet.askAll()).toBe("4 3 3 3");
  await updateApp(admin, await world.app(), { rollout: null });
  expect(await fleet.askAll()).toBe("4 4 4 4");
});

test("errors count for the version that their gateway held, and are not judged where logs name none", async ({
  admin,
  world,
  fleet,
}) => {
  await fleet.stage({ bake_seconds: 100 });
  await world.save(file(2));
  await fleet.askAll();
  await fleet.wait(1);
  await fleet.report("a", 2);
  await fleet.log(undefined, 100, 500);
  await fleet.log("b", 100, 200);
  await fleet.wait(5);
  expect(await fleet.state()).toMatchObject({ state: "running", errors: "not_judged" });

  await fleet.log("a", 40, 200);
  expect((await fleet.state()).errors).toBe("too_few");
  await fleet.log("a", 30, 500);
  await fleet.wait(5);
  expect(await fleet.state()).toMatchObject({
    state: "halted",
    errors: "higher",
    reason: expect.stringContaining("clearly more errors"),
  });
  const versions = (await storedRows(admin)).map((row) => row.config_version);
  expect(versions).toHaveLength(270);
  expect([1, 2, null].map((version) => versions.filter((other) => other === version).length)).toEqual([100, 70, 100]);

  await fleet.resume();
  await fleet.wait(100, NAMES);
  expect(await fleet.askAll()).toBe("2 2 2 1");
});
