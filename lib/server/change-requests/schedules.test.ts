import { addHours } from "date-fns";
import { expect } from "vitest";
import { updateApp } from "@/lib/server/apps/update-app";
import { verifyTenant } from "@/lib/server/audit/verification/verify-tenant";
import { versionText } from "@/lib/server/configs/stored-content";
import { findVersion } from "@/lib/server/configs/version-record";
import { deletePolicy } from "@/lib/server/policies/change-policies";
import { outcomesOf } from "@/testing/database";
import { file, test } from "@/testing/requests";
import { approveRequest } from "./approve-request";
import { rejectRequest, withdrawRequest } from "./decline-request";
import { followUpOvertaken } from "./follow-up";
import { readRequest } from "./read-request";
import { runSchedules } from "./run-schedules";

const START = new Date();
const hour = (count) => addHours(START, count);
const at = (ctx, count) => ({ ...ctx, now: () => hour(count) });
const runThrice = (services, count) => Promise.all([1, 2, 3].map(() => runSchedules(at(services, count))));

test("a request is applied at its time and undone at its end, once each, and later changes stay", async ({
  admin,
  services,
  world,
}) => {
  const live = async () => versionText(admin.db, await world.app());
  const { id } = await world.submit(file(2), { apply_at: hour(1), revert_at: hour(3) });
  expect(await approveRequest(admin, id)).toMatchObject({
    status: "scheduled",
    applied_version: null,
    waiting_on: null,
  });
  await runSchedules(services);
  expect(await live()).toBe(file(1));
  await runThrice(services, 2);
  expect(await live()).toBe(file(2));
  expect((await findVersion(admin.db, (await world.app()).id, 2)).actor).toEqual(admin.actor);

  await world.save(file(2, 9));
  await world.policy("freeze", "deny");
  await runThrice(services, 4);
  await runThrice(services, 5);
  expect([await live(), (await world.app()).liveVersion]).toEqual([file(1, 9), 4]);
  expect(await readRequest(admin, id)).toMatchObject({
    status: "approved",
    revert: { version: 4, problem: null },
    taken_back: { version: 4, operation: "undo", actor: { type: "schedule" } },
    timeline: [{ status: "pending" }, { status: "scheduled" }, { status: "approved" }],
  });
  expect(await verifyTenant(admin, () => undefined)).toMatchObject({ type: "verified" });
});

test("a revert that conflicts changes nothing, and people are told once", async ({ admin, services, world }) => {
  const { id } = await world.submit(file(2), { revert_at: hour(1) });
  await approveRequest(admin, id);
  await world.save(file(3));
  await runThrice(services, 2);
  await runThrice(services, 3);
  expect((await world.app()).liveVersion).toBe(3);
  expect((await readRequest(admin, id)).revert).toEqual({
    version: null,
    problem: expect.stringContaining("changed the same field"),
  });
  for (const who of [world.member, world.approver])
    expect(await world.told(who, "request.revert_failed")).toHaveLength(1);
});

test("two temporary changes to one field both end, also when the earlier one ends first", async ({
  admin,
  services,
  world,
}) => {
  await approveRequest(admin, (await world.submit(file(2), { revert_at: hour(1) })).id);
  await approveRequest(admin, (await world.submit(file(4), { revert_at: hour(3) })).id);
  for (const count of [2, 4, 4]) await runThrice(services, count);
  expect(await versionText(admin.db, await world.app())).toBe(file(1));
  expect((await readRequest(admin, "1")).revert).toEqual({ version: 5, problem: null });
  expect(await verifyTenant(admin, () => undefined)).toMatchObject({ type: "verified" });
});

test("a revert waits until its app is active again", async ({ admin, services, world }) => {
  await approveRequest(admin, (await world.submit(file(2), { revert_at: hour(1) })).id);
  await updateApp(admin, await world.app(), { status: "inactive" });
  await runThrice(services, 2);
  expect((await readRequest(admin, "1")).revert).toBeNull();
  await updateApp(admin, await world.app(), { status: "active" });
  await runThrice(services, 3);
  expect(await versionText(admin.db, await world.app())).toBe(file(1));
});

test.for([
  ["an unrelated change", "rpm: 1", "rpm: 2", null],
  ["a new key", /api_key: .*/, "api_key: sample-typed-key-2", expect.stringContaining("old.example.com")],
  ["a new reference", /api_key: .*/, "api_key: os.environ/OTHER", expect.stringContaining("old.example.com")],
])("a temporary address, after %s", async ([, from, to, problem], { admin, services, world }) => {
  const live = async () => versionText(admin.db, await world.app());
  await world.save("api_base: https://old.example.com\n\nrpm: 1\n\napi_key: sample-typed-key-1\n");
  const { id } = await world.submit((await live()).replace("old.", "new."), { revert_at: hour(1) });
  await approveRequest(admin, id);
  await world.save((await live()).replace(from, to));
  await runThrice(services, 2);
  expect((await readRequest(admin, id)).revert).toMatchObject({ problem });
  expect(await live()).toContain(problem ? "new.example.com" : "old.example.com");
});

test("a scheduled request can be stopped, and goes stale if it is overtaken", async ({ admin, services, world }) => {
  const ids = [];
  for (const value of [2, 3, 4, 5])
    ids.push((await approveRequest(admin, (await world.submit(file(value), { apply_at: hour(1) })).id)).id);
  await withdrawRequest(world.member, ids[0]);
  await rejectRequest(world.approver, ids[1], "No");
  await expect(approveRequest(world.approver, ids[2])).rejects.toMatchObject({ code: "not_pending" });
  await runThrice(services, 2);
  const statuses = await Promise.all(ids.map(async (id) => (await readRequest(admin, id)).status));
  expect(statuses).toEqual(["withdrawn", "rejected", "approved", "stale"]);
});

test("a scheduled request that follows keeps its times, and has to be approved again", async ({
  admin,
  services,
  world,
}) => {
  const times = { apply_at: hour(1), revert_at: hour(2) };
  await approveRequest(admin, (await world.submit(file(2), { ...times, follow_live: true })).id);
  await world.save(file(1, 9));
  await followUpOvertaken(services);
  expect(await readRequest(admin, "1")).toMatchObject({
    revision: 2,
    status: "pending",
    apply_at: hour(1).toISOString(),
    revert_at: hour(2).toISOString(),
  });
});

test("a policy's approval honours the time, and has to hold then too", async ({ admin, services, world }) => {
  await world.policy("small", "auto_approve");
  const [first, second] = [
    await world.submit(file(2), { apply_at: hour(1) }),
    await world.submit(file(3), { apply_at: hour(3) }),
  ];
  expect([first.status, second.status]).toEqual(["scheduled", "scheduled"]);
  await withdrawRequest(world.member, second.id);
  await runSchedules(at(services, 2));
  expect((await findVersion(admin.db, (await world.app()).id, 2)).actor.type).toBe("policy");

  const third = await world.submit(file(4), { apply_at: hour(3) });
  await deletePolicy(admin, "small");
  await runSchedules(at(services, 4));
  expect(await readRequest(admin, third.id)).toMatchObject({
    status: "failed",
    reason: "By its time no policy approved it any more.",
  });
});

test("in a freeze, a request for afterwards can be made and approved", async ({ admin, services, world }) => {
  await world.policy("freeze", "deny", `goes_live && now < timestamp("${hour(1).toISOString()}")`);
  const [now, later] = [await world.submit(file(2)), await world.submit(file(3), { apply_at: hour(1) })];
  expect(await outcomesOf([approveRequest(admin, now.id), approveRequest(admin, later.id)])).toEqual([
    "ok",
    "policy_blocked",
  ]);
  const within = await world.submit(file(4), { apply_at: hour(0.5) });
  const obstacles = await Promise.all(
    [later, within].map(async ({ id }) => (await readRequest(admin, id)).obstacle_at_its_time),
  );
  expect(obstacles).toEqual([null, "The policy freeze forbids this: By freeze."]);
  await runSchedules(at(services, 1));
  expect((await readRequest(admin, later.id)).status).toBe("approved");
});

test("times that make no sense are refused, and so is a temporary secret", async ({ admin, world }) => {
  const refusal = (content, times) =>
    world.submit(content, times).catch(({ code, details }) => `${code} ${details[0].path}`);
  expect(await refusal(file(2), { apply_at: hour(-1) })).toBe("invalid_request apply_at");
  expect(await refusal(file(2), { apply_at: hour(2), revert_at: hour(1) })).toBe("invalid_request revert_at");
  expect(await refusal(`${file(1)}api_key: sample-typed-key-1\n`, { revert_at: hour(1) })).toBe(
    "invalid_request revert_at",
  );
  const { id } = await world.submit(file(2), { revert_at: hour(1) });
  await expect(approveRequest(at(admin, 2), id)).rejects.toMatchObject({ code: "apply_failed" });
});
