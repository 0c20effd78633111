import { expect } from "vitest";
import { PackChecker } from "@/lib/proof/check-pack";
import { deleteGroup } from "@/lib/server/access/groups/delete-group";
import { putGroup } from "@/lib/server/access/groups/put-group";
import { updateApp } from "@/lib/server/apps/update-app";
import { exportEvidence } from "@/lib/server/audit/verification/export-evidence";
import { verifyTenant } from "@/lib/server/audit/verification/verify-tenant";
import { approveRequest } from "@/lib/server/change-requests/approve-request";
import { requestChanges } from "@/lib/server/change-requests/comment-on-request";
import { rejectRequest } from "@/lib/server/change-requests/decline-request";
import { readRequest } from "@/lib/server/change-requests/read-request";
import { previewConfig } from "@/lib/server/configs/preview-config";
import { previewRollback, rollBack } from "@/lib/server/configs/roll-back";
import { saveConfig } from "@/lib/server/configs/save-config";
import { findVersion } from "@/lib/server/configs/version-record";
import { addApp, addPerson, keyFor, outcomesOf, REMOVE_GUARDS } from "@/testing/database";
import { file, test } from "@/testing/requests";
import { deletePolicy, putPolicy } from "./change-policies";
import { tryPolicy } from "./try-policy";

const group = (admin, name, ...people) =>
  putGroup(admin, name, { emails: people.map(({ actor }) => actor.email), domains: [], idp_groups: [] });

test("a review turns an edit into a request, which needs its owners besides the app's own count", async ({
  admin,
  world,
}) => {
  const owner = await addPerson(admin, "approver");
  await group(admin, "security", owner);
  await world.policy("owners", "review", 'changes.exists(c, c.path == "b")', { approvers: { groups: ["security"] } });
  await world.save(file(2));
  await expect(world.save(file(2, 2))).rejects.toMatchObject({
    code: "policy_blocked",
    details: [{ effect: "review" }],
  });
  expect((await previewConfig(admin, await world.app(), file(2, 2))).policies).toEqual([
    {
      policy: "owners",
      effect: "review",
      message: "By owners.",
      remedy: "It has to be a request, which needs 1 approval from the group security.",
      allows_request: true,
    },
  ]);
  await expect(deleteGroup(admin, "security")).rejects.toMatchObject({ code: "in_use" });

  const { id } = await world.submit(file(2, 2));
  expect((await approveRequest(admin, id)).status).toBe("pending");
  expect(await readRequest(world.member, id)).toMatchObject({
    approvers: [owner.actor],
    needs: [{ policy: "owners", missing: 1 }],
  });
  await expect(approveRequest(admin, id)).rejects.toMatchObject({ code: "already_approved" });
  expect(await approveRequest(owner, id)).toMatchObject({ status: "approved", applied_version: 3 });
  expect((await findVersion(admin.db, (await world.app()).id, 3)).policies).toMatchObject({
    judged: ["owners"],
    matched: [{ effect: "review" }],
  });
});

test("a request that waited for a policy which is gone can be seen through by its approver", async ({
  admin,
  world,
}) => {
  await world.policy("two", "review", "true", { approvals: 2 });
  const { id } = await world.submit(file(2));
  await approveRequest(admin, id);
  await deletePolicy(admin, "two");
  expect((await readRequest(admin, id)).actions.approve.allowed).toBe(true);
  expect(await approveRequest(admin, id)).toMatchObject({ status: "approved", approvals: [{ actor: admin.actor }] });
});

test("a denial at approval leaves the request pending, without the approval", async ({ admin, world }) => {
  const { id } = await world.submit(file(2));
  await world.policy("freeze", "deny");
  await expect(approveRequest(admin, id)).rejects.toMatchObject({ code: "policy_blocked" });
  expect(await readRequest(admin, id)).toMatchObject({
    status: "pending",
    approvals: [],
    actions: { approve: { allowed: false } },
  });
});

test("a policy approves at once, unless another applies or a person has objected to the thread", async ({
  admin,
  world,
}) => {
  await updateApp(admin, await world.app(), { required_approvals: 2 });
  await world.policy("small", "auto_approve", "changes.all(c, c.after < 10)");
  await world.policy("owners", "review", 'changes.exists(c, c.path == "b")');
  expect(await world.submit(file(2))).toMatchObject({ status: "approved", applied_version: 2, approvals: [] });
  expect(await findVersion(admin.db, (await world.app()).id, 2)).toMatchObject({
    actor: { type: "policy", name: "small" },
    requested_by: world.member.actor,
  });
  expect(await world.told(world.approver, "request.submitted")).toEqual([]);
  expect((await world.submit(file(2, 2))).status).toBe("pending");

  for (const object of [rejectRequest, requestChanges]) {
    const { id } = await world.submit(file(50));
    await object(admin, id, "Too much");
    const second = await world.amend(id, file(60));
    expect((await world.amend(second.id, file(3))).status).toBe("pending");
  }
  expect((await world.amend((await world.submit(file(50))).id, file(3))).status).toBe("approved");
});

test("a policy sees who proposes, and a key does not pass for its maker", async ({ admin, world }) => {
  await group(admin, "platform", admin);
  await world.policy("platform-only", "deny", '!("platform" in actor.groups) && actor.role != "member"');
  const key = keyFor(admin, "config:write");
  expect(await outcomesOf([world.save(file(2), {}, key), world.save(file(2), {}, world.approver)])).toEqual([
    "policy_blocked",
    "policy_blocked",
  ]);
  await world.save(file(2));
  expect((await approveRequest(world.approver, (await world.submit(file(3))).id)).status).toBe("approved");
});

test("only an admin in person breaks the glass, which is marked and told", async ({ admin, world }) => {
  const other = await addPerson(admin, "admin");
  const override = { override_reason: "Provider outage" };
  expect((await world.save(file(2), override)).version.override_reason).toBeNull();
  await world.policy("freeze", "deny");
  const refused = [world.approver, keyFor(admin, "config:write")].map((who) => world.save(file(3), override, who));
  expect(await outcomesOf(refused)).toEqual(["forbidden", "forbidden"]);

  const back = { version_id: "1", secrets: "restore" };
  expect((await previewRollback(admin, await world.app(), back)).blockers).toMatchObject([{ code: "policy_blocked" }]);
  const { version } = await rollBack(admin, await world.app(), { ...back, ...override });
  expect(version).toMatchObject({ ...override, policies: { matched: [{ policy: "freeze" }] } });
  expect(await world.told(other, "policy.overridden")).toEqual([
    expect.stringContaining("overrode freeze to make v3 of app live"),
  ]);
  expect(await world.told(world.approver, "policy.overridden")).toEqual([]);
});

test("an expression that needs more than the quick budget gets it, and an endless one stops the change", async ({
  world,
}) => {
  const loops = (depth) =>
    Array.from({ length: depth }).reduce((inner, _, n) => `[0,1,2,3,4,5,6,7,8,9].exists(v${n}, ${inner})`, "false");
  await world.policy("slow", "deny", loops(5));
  expect((await world.save(file(2))).changed).toBe(true);
  await world.policy("slow", "deny", loops(10));
  await expect(world.save(file(3))).rejects.toMatchObject({ code: "policy_blocked" });
});

test("a save that was judged before a policy or an environment came is judged again", async ({ admin, world }) => {
  const edit = { base_version: 1, content: file(2) };
  const withoutPolicy = await world.app();
  await world.policy("production", "deny", 'app.environment == "production"');
  const withoutEnvironment = await world.app();
  await updateApp(admin, await world.app(), { environment: "production" });
  for (const seen of [withoutPolicy, withoutEnvironment])
    await expect(saveConfig(admin, seen, edit)).rejects.toMatchObject({ code: "policy_blocked" });
  const later = await addApp(admin, file(1), "generic", "later");
  await updateApp(admin, await later(), { environment: "production" });
  await expect(saveConfig(admin, await later(), edit)).rejects.toMatchObject({ code: "policy_blocked" });
});

test.for(["policy", "approval"])(
  "a policy and an approval at once end as one after the other: the %s holds its lock first",
  async (first, { admin, pool, world }) => {
    const { id } = await world.submit(file(2));
    const steps = {
      policy: (ctx) => putPolicy(ctx, "freeze", { when: "true", effect: "deny", message: "No" }),
      approval: (ctx) => approveRequest(ctx, id),
    };
    let second;
    await admin.db.$transaction(async (db) => {
      await steps[first]({ ...admin, db });
      second = outcomesOf([steps[first === "policy" ? "approval" : "policy"](admin)]);
      const waiting = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
      await expect.poll(async () => (await pool.query(waiting)).rowCount, { timeout: 20_000 }).toBe(1);
    });
    expect([await second, (await world.app()).liveVersion]).toEqual(
      first === "policy" ? [["policy_blocked"], 1] : [["ok"], 2],
    );
    expect(await verifyTenant(admin, () => undefined)).toMatchObject({ type: "verified" });
  },
);

test("a trial names the versions that an expression would have caught, and where it fails", async ({
  admin,
  world,
}) => {
  await world.save(file(20));
  await approveRequest(admin, (await world.submit(file(30))).id);
  await world.save(file("text"));
  expect(await tryPolicy(admin, { when: 'via == "request" && actor.role == "member"', effect: "deny" })).toEqual({
    checked: 3,
    matches: [{ app: "app", version: 3 }],
    failures: [],
  });
  const versions = async (effect) =>
    (await tryPolicy(admin, { when: "config.a > 25", effect })).matches.map(({ version }) => version);
  expect([await versions("deny"), await versions("auto_approve")]).toEqual([[4, 3], [3]]);
});

async function checkPack(ctx) {
  const checker = new PackChecker();
  const text = await (await exportEvidence(ctx, {})).text();
  for (const line of text.split(/(?<=\n)/)) checker.add(Buffer.from(line));
  return checker.finish();
}

test("verify and a pack accept what a policy approved, and name what was forged", async ({ admin, world }) => {
  await world.policy("small", "auto_approve", "changes.all(c, c.after < 10)");
  const auto = await world.submit(file(2));
  await approveRequest(admin, (await world.submit(file(50))).id);
  await world.policy("freeze", "deny");
  await world.save(file(4), { override_reason: "Outage" });
  expect(await verifyTenant(admin, () => undefined)).toMatchObject({ type: "verified", versions: 4 });
  expect((await checkPack(admin)).counts.version).toBe(4);

  const app = await world.app();
  const sql = (statement) => (ctx) => ctx.db.$executeRawUnsafe(statement);
  async function saveWithPoliciesOff(ctx) {
    await ctx.db.app.updateMany({ data: { policySet: null } });
    await saveConfig(ctx, { ...app, policySet: null }, { base_version: 4, content: file(5) });
    await ctx.db.app.updateMany({ data: { policySet: app.policySet } });
  }
  const forgeries = [
    [sql("UPDATE versions SET policies = NULL WHERE number = 2"), /Version 2 of app differs .* in its policies/],
    [sql("UPDATE versions SET override_reason = NULL"), /Version 4 of app differs .* in its override_reason/],
    [
      sql(`INSERT INTO approvals SELECT '${auto.id}', approver_id, actor, NULL, now() FROM approvals`),
      /Version 2 of app differs .* in its approver_ids/,
    ],
    [sql("DELETE FROM approvals"), /which made version 3 of app/],
    [saveWithPoliciesOff, /Version 5 of app was not judged by the policies that were in force/],
    [
      sql("UPDATE policies SET expression = 'false' WHERE name = 'freeze'"),
      /The policy freeze is not as the ledger has it/,
      "only verify",
    ],
    [sql("DELETE FROM policies WHERE name = 'small'"), /The policy small/, "only verify"],
    [sql("UPDATE apps SET policy_set = NULL"), /The app app is not under the policies/, "only verify"],
  ];
  for (const [forge, problem, isOnlyVerify] of forgeries) {
    const undone = admin.db.$transaction(async (db) => {
      const ctx = { ...admin, db };
      await db.$executeRawUnsafe(REMOVE_GUARDS);
      await forge(ctx);
      if (!isOnlyVerify) await expect(checkPack(ctx)).rejects.toThrow(problem);
      expect((await verifyTenant(ctx, () => undefined)).problem).toMatch(problem);
      throw new Error("Rolled back");
    });
    await expect(undone).rejects.toThrow("Rolled back");
  }
});
