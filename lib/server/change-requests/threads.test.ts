import { expect } from "vitest";
import { updateUser } from "@/lib/server/access/people/update-user";
import { setAccess } from "@/lib/server/apps/set-access";
import { NOBODY } from "@/lib/domain/access/rules";
import { verifyTenant } from "@/lib/server/audit/verification/verify-tenant";
import { updateApp } from "@/lib/server/apps/update-app";
import { rollBack } from "@/lib/server/configs/roll-back";
import { undoVersion } from "@/lib/server/configs/undo-version";
import { render } from "@/lib/server/delivery/render";
import { reportGateway } from "@/lib/server/delivery/report-gateway";
import { addApp, keyFor, outcomesOf } from "@/testing/database";
import { file, OPEN, test } from "@/testing/requests";
import { approveRequest } from "./approve-request";
import { commentOnRequest, requestChanges } from "./comment-on-request";
import { rejectRequest } from "./decline-request";
import { followUpOvertaken } from "./follow-up";
import { listRequests } from "./list-requests";
import { compareRevisions, readRequest } from "./read-request";
import { amendRequest, resubmitRequest } from "./revise-request";
import { submitRequest } from "./submit-request";

test("an amendment continues the thread, drops the approvals and hands the turn back", async ({ admin, world }) => {
  const { member, approver, submit, amend } = world;
  await updateApp(admin, await world.app(), { required_approvals: 2 });
  const first = await submit(file(2), { description: "Because" });
  await approveRequest(admin, first.id);
  await commentOnRequest(approver, first.id, { text: "Too high", path: "a" });
  expect(await requestChanges(approver, first.id, "Less")).toMatchObject({
    status: "pending",
    waiting_on: "requester",
  });

  const second = await amend(first.id, file(3));
  expect(second).toMatchObject({
    number: 1,
    revision: 2,
    replaces: first.id,
    resubmitted_from: null,
    approvals: [],
    waiting_on: "approvers",
    title: "Test",
    description: "Because",
  });
  expect(await readRequest(member, first.id)).toMatchObject({ status: "withdrawn", replaced_by: second.id });
  const detail = await readRequest(member, "1");
  expect(detail.id).toBe(second.id);
  expect(detail.comments).toMatchObject([
    { path: "a", revision: 1 },
    { kind: "changes_requested", text: "Less" },
  ]);
  expect(detail.approvers.map(({ id }) => id).sort()).toEqual([admin.actor.id, approver.actor.id].sort());
  expect(await outcomesOf([approveRequest(approver, first.id), amend(first.id, file(4))])).toEqual([
    "already_exists",
    "not_pending",
  ]);

  await submit(file(5));
  const { items } = await listRequests(admin, { revisions: "newest", order: "oldest", limit: 50 });
  expect(items).toMatchObject([
    { id: second.id, comment_count: 2 },
    { number: 2, comment_count: 0 },
  ]);
  expect(await verifyTenant(admin, () => undefined)).toMatchObject({ type: "verified" });
});

test("only its requester amends a request, also after a rejection, and never once it is applied", async ({
  admin,
  world,
}) => {
  const { id } = await world.submit(file(2));
  await expect(amendRequest(admin, id, { base_version: 1, content: file(3) })).rejects.toMatchObject({
    code: "forbidden",
  });
  await rejectRequest(admin, id, "No");
  const second = await world.amend(id, file(3), { title: "Again" });
  expect((await readRequest(admin, id)).status).toBe("rejected");
  await approveRequest(admin, second.id);
  await expect(world.amend(second.id, file(4))).rejects.toMatchObject({ code: "not_pending" });
});

test("a refused amendment leaves the request pending, and a typed secret need not be typed again", async ({
  admin,
  world,
}) => {
  const { id } = await world.submit(`${file(2)}api_key: sample-typed-key-1\n`);
  await expect(world.amend(id, "a: [")).rejects.toMatchObject({ code: "invalid_config" });
  const { status, content } = await readRequest(admin, id);
  expect(status).toBe("pending");
  await approveRequest(admin, (await world.amend(id, content.replace("a: 2", "a: 3"))).id);
  expect((await render(admin, await world.app(), 2)).body).toBe(`${file(3)}api_key: sample-typed-key-1\n`);
});

test("requests that arrive together get numbers without gaps, and of two amendments one wins", async ({
  admin,
  world,
}) => {
  const others = await Promise.all([1, 2, 3, 4, 5, 6].map((n) => addApp(admin, "a: 0\n", "generic", `app-${n}`)));
  const requests = await Promise.all(
    others.map(async (app) => submitRequest(admin, await app(), { base_version: 1, content: "a: 1\n", title: "Test" })),
  );
  expect(requests.map(({ number }) => number).sort()).toEqual([1, 2, 3, 4, 5, 6]);
  const { id } = await world.submit(file(2));
  expect(await outcomesOf([world.amend(id, file(3)), world.amend(id, file(4))])).toEqual(["already_exists", "ok"]);
});

test("what changed since a revision leaves out what went live in between", async ({ admin, world }) => {
  const { id } = await world.submit(file(2));
  await world.save(file(1, 9));
  const merged = await resubmitRequest(world.member, id, {});
  expect(merged).toMatchObject({ number: 1, revision: 2, replaces: id, resubmitted_from: id });
  expect((await compareRevisions(admin, merged.id, 1)).changes).toEqual([]);
  const third = await world.amend(merged.id, file(3, 9));
  expect((await compareRevisions(admin, third.id, 1)).changes).toMatchObject([{ path: "a", before: 2, after: 3 }]);
  await expect(compareRevisions(admin, third.id, 3)).rejects.toMatchObject({ code: "not_found" });
});

test("a request that follows is merged once by any number of processes, and keeps its turn", async ({
  admin,
  services,
  world,
}) => {
  const { member, approver } = world;
  await updateApp(admin, await world.app(), { required_approvals: 2 });
  const { id } = await world.submit(file(2), { follow_live: true });
  await approveRequest(admin, id);
  const asked = await requestChanges(approver, id, "Less");
  await world.save(file(1, 9));
  await Promise.all([1, 2, 3].map(() => followUpOvertaken(services)));

  const followed = await readRequest(member, "1");
  expect(followed).toMatchObject({
    revision: 2,
    status: "pending",
    outdated: false,
    content: file(2, 9),
    approvals: [],
    follow_live: true,
    requester: member.actor,
    waiting_on: "requester",
    waiting_since: asked.waiting_since,
    timeline: [{ actor: { type: "system" } }],
  });
  const news = ["Gatebook reports that v2 overtook request #1 for app, which was merged onto it: Test"];
  expect([await world.told(member, "request.overtaken"), await world.told(admin, "request.overtaken")]).toEqual([
    news,
    news,
  ]);
  expect(await world.told(approver, "request.submitted")).toHaveLength(1);
  await world.save(file(1, 10));
  await followUpOvertaken(services);
  expect([(await readRequest(member, "1")).revision, await world.told(member, "request.overtaken")]).toEqual([3, news]);
  expect(await verifyTenant(admin, () => undefined)).toMatchObject({ type: "verified" });
});

test("a request that an approval found stale is still followed", async ({ admin, services, world }) => {
  const { id } = await world.submit(file(2), { follow_live: true });
  await world.save(file(1, 9));
  expect(await outcomesOf([approveRequest(admin, id)])).toEqual(["stale"]);
  await followUpOvertaken(services);
  expect(await readRequest(admin, "1")).toMatchObject({ revision: 2, status: "pending" });
});

test("after a conflict the requester is told once, and the request follows again when the conflict is gone", async ({
  admin,
  services,
  world,
}) => {
  await world.submit(file(2), { follow_live: true });
  await world.submit(file(1, 2));
  for (const value of [7, 8]) {
    await world.save(file(value));
    await Promise.all([followUpOvertaken(services), followUpOvertaken(services)]);
  }
  expect(await world.told(world.member, "request.overtaken")).toEqual(
    [1, 2].map((n) => `Gatebook reports that v2 overtook request #${n} for app, which has to be resubmitted: Test`),
  );
  await world.save(file(1, 5));
  await followUpOvertaken(services);
  expect(await readRequest(admin, "1")).toMatchObject({ revision: 2, content: file(2, 5) });
  expect(await readRequest(admin, "2")).toMatchObject({ revision: 1, outdated: true });
});

test.for(["disabled", "shut out"])(
  "nothing is submitted for a requester who is %s",
  async (how, { admin, services, world }) => {
    await world.submit(file(2), { follow_live: true });
    if (how === "disabled") await updateUser(admin, world.member.actor.id, { disabled: true });
    else await setAccess(admin, await world.app(), { view: OPEN.request, request: NOBODY });
    await world.save(file(1, 9));
    await followUpOvertaken(services);
    expect(await readRequest(admin, "1")).toMatchObject({ revision: 1, outdated: true });
  },
);

test("an applied request says which gateways have it, and its requester hears when it is taken back", async ({
  admin,
  world,
}) => {
  const { app, member } = world;
  const { id } = await world.submit(file(2));
  await approveRequest(admin, id);
  const key = keyFor(admin, "config:deliver", await app());
  await reportGateway(key, await app(), { gateway: "east", version: 2, reload: "ok" });
  await reportGateway(key, await app(), { gateway: "west", version: 1, reload: "ok" });
  await world.save(file(2, 9));
  expect(await readRequest(member, id)).toMatchObject({
    taken_back: null,
    gateways: [
      { name: "east", has_change: true },
      { name: "west", has_change: false },
    ],
  });

  await undoVersion(admin, await app(), { version_id: "2", message: "It broke search" });
  expect((await readRequest(member, id)).taken_back).toMatchObject({
    version: 4,
    operation: "undo",
    message: "It broke search",
  });
  await rollBack(admin, await app(), { version_id: "3", secrets: "restore" });
  expect((await readRequest(member, id)).taken_back).toBeNull();
  await rollBack(admin, await app(), { version_id: "1", secrets: "restore" });
  expect(await world.told(member, "request.taken_back")).toEqual(
    [4, 6].map((n) => expect.stringContaining(`took back, in v${n}, request #1`)),
  );
});
