import { addDays, addHours } from "date-fns";
import { expect } from "vitest";
import { PackChecker } from "@/lib/proof/check-pack";
import { putCategory } from "@/lib/server/apps/categories/put-category";
import { approveRequest } from "@/lib/server/change-requests/approve-request";
import { commentOnRequest } from "@/lib/server/change-requests/comment-on-request";
import { submitRequest } from "@/lib/server/change-requests/submit-request";
import { saveConfig } from "@/lib/server/configs/save-config";
import { addApp, addPerson, REMOVE_GUARDS, test } from "@/testing/database";
import { exportEvidence } from "./export-evidence";
import { verifyTenant } from "./verify-tenant";

const verify = (ctx) => verifyTenant(ctx, () => undefined);

async function addHistory(admin) {
  const [app, member] = [await addApp(admin, "a: 1\n"), await addPerson(admin, "member")];
  const submit = async (content) =>
    submitRequest(member, await app(), { base_version: (await app()).liveVersion, content, title: "Größer" });
  await approveRequest(admin, (await submit("a: 2\n")).id, "Fine");
  await saveConfig(admin, await app(), { base_version: 2, content: "a: 3\n", message: "Three" });
  return (await submit("a: 4\n")).id;
}

const copyOfEntry = (from, to) =>
  `INSERT INTO audit_events SELECT (jsonb_populate_record(e, jsonb_build_object('id', gen_random_uuid(), 'sequence', ${to}))).* FROM audit_events e WHERE sequence = ${from}`;

test("after many concurrent writers the ledger verifies, and each kind of tampering is named", async ({ admin }) => {
  const pending = await addHistory(admin);
  await commentOnRequest(admin, pending, { text: "Why?", path: "a" });
  await Promise.all(
    Array.from({ length: 49 }, (_, n) => putCategory(admin, `category-${n}`, { name: "Test", patterns: ["a"] })),
  );
  expect(await verify(admin)).toMatchObject({
    type: "verified",
    checkpoints: [{ size: 60 }, { size: 0 }],
    versions: 3,
    requests: 2,
    approvals: 1,
  });

  const tamperings = [
    [
      "UPDATE audit_events SET canonical = replace(canonical, 'Test', 'Best') WHERE sequence = 20",
      "Entry 20 does not match its HMAC",
    ],
    [
      "UPDATE audit_events SET outcome = 'failure' WHERE sequence = 20",
      "Entry 20 differs from its event in the column outcome",
    ],
    ["DELETE FROM audit_events WHERE sequence = 20", "Entry 20 is missing"],
    ["DELETE FROM audit_events WHERE sequence > 58", "Entry 59 is missing"],
    [copyOfEntry(20, 62), "Entry 62 holds the event that was appended as entry 20"],
    [copyOfEntry(20, 0), "Entry 0 holds"],
    [
      [
        "UPDATE audit_events SET sequence = -sequence WHERE sequence IN (20, 21)",
        "UPDATE audit_events SET sequence = 41 + sequence WHERE sequence < 0",
      ],
      "Entry 20 holds the event that was appended as entry 21",
    ],
    ["UPDATE tree_chunks SET hashes = sha256(hashes) WHERE position = 7", "Entry 5 does not match the Merkle tree"],
    [
      "UPDATE contents SET text = 'a: 9' WHERE id = (SELECT content_id FROM versions WHERE number = 2)",
      "Version 2 of app differs from entry 7 in its content.",
    ],
    [
      "UPDATE contents SET changes = '[]' WHERE id = (SELECT content_id FROM versions WHERE number = 3)",
      "Version 3 of app differs from entry 9 in its changes",
    ],
    [
      `UPDATE versions SET actor = actor || '{"name": "Other"}' WHERE number = 3`,
      "Version 3 of app differs from entry 9 in its actor",
    ],
    ["DELETE FROM versions WHERE number = 3", "Version 3 of app, which entry 9 records, is missing"],
    [
      `INSERT INTO versions SELECT (jsonb_populate_record(v, jsonb_build_object('id', gen_random_uuid(), 'content_id', gen_random_uuid(), 'number', 4))).* FROM versions v WHERE number = 3`,
      "Version 4 of app has no event",
    ],
    ["UPDATE apps SET live_version = 1", "The live version of app is 1"],
    [
      `INSERT INTO approvals SELECT '${pending}', approver_id, actor, NULL, now() FROM approvals`,
      `The approval of request ${pending} by admin@example.com has no event`,
    ],
    ["UPDATE comments SET path = 'b'", "differs from entry 11 in its path"],
    ["UPDATE comments SET kind = 'changes_requested'", "which entry 11 records, is missing"],
    [
      "INSERT INTO comments SELECT gen_random_uuid(), request_id, actor, 'Fine', now() FROM comments",
      `A comment on request ${pending} has no event`,
    ],
    [`UPDATE change_requests SET number = 7 WHERE id = '${pending}'`, "differs from entry 10 in its number"],
    [`UPDATE change_requests SET follow_live = true WHERE id = '${pending}'`, "in its follow_live"],
    ["UPDATE versions SET undone_version = 2 WHERE number = 3", "in its undone_version"],
    ["UPDATE approvals SET comment = 'Other'", "differs from entry 6 in its comment"],
    [
      `UPDATE change_requests SET status = 'approved', applied_version = 3 WHERE id = '${pending}'`,
      `Request ${pending} is approved without an event`,
    ],
    [
      `UPDATE change_requests SET required_approvals = 0 WHERE id = '${pending}'`,
      "differs from entry 10 in its required_approvals",
    ],
  ];
  for (const [statements, problem] of tamperings) {
    const undone = admin.db.$transaction(async (tx) => {
      for (const statement of [REMOVE_GUARDS, statements].flat()) await tx.$executeRawUnsafe(statement);
      throw await verify({ ...admin, db: tx });
    });
    await expect(undone, String(statements)).rejects.toEqual({
      type: "failed",
      problem: expect.stringContaining(problem),
    });
  }
});

async function packOf(ctx, query) {
  return Buffer.from(await (await exportEvidence(ctx, query)).arrayBuffer());
}

function check(pack) {
  const checker = new PackChecker();
  for (const line of pack.toString("latin1").split(/(?<=\n)/)) checker.add(Buffer.from(line, "latin1"));
  return checker.finish();
}

test("a period's pack is complete, an app's only genuine, and no changed byte passes", async ({ admin }) => {
  const onDay = (days) => ({ ...admin, now: () => addDays(new Date(), days) });
  await addHistory(onDay(1));
  await putCategory(onDay(3), "later", { name: "Later", patterns: [] });
  const whole = await packOf(admin, { from: addHours(new Date(), 1), to: addDays(new Date(), 2) });
  expect(check(whole)).toMatchObject({
    isComplete: true,
    events: 10,
    counts: { version: 3, request: 2, approval: 1, decision: 1 },
  });
  expect(check(await packOf(admin, { app: "app" }))).toMatchObject({ isComplete: false, counts: { version: 3 } });
  expect(check(await packOf(admin, { from: addDays(new Date(), 9) }))).toMatchObject({ isComplete: true, events: 1 });

  const offsets = [...whole.keys()].filter(
    (offset) => offset % 53 === 0 || offset > whole.length - 200 || whole[offset] === 0x0a,
  );
  for (const offset of offsets)
    expect(() => check(Buffer.from(whole.with(offset, whole[offset] ^ 1))), `byte ${offset}`).toThrow(/^Line \d+: /);
  const lines = whole.toString().split(/(?<=\n)/);
  expect(() => check(Buffer.from(lines.toSpliced(4, 1).join("")))).toThrow("has no proof");
  expect(() => check(Buffer.from(lines.slice(0, -1).join("")))).toThrow("without its seal");
  expect(() => check(Buffer.from(whole.toString().replace("a: 3", "a: 5")))).toThrow(
    "Version 3 of app differs from entry 9 in its content",
  );
});
