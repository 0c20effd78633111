import { readFileSync } from "node:fs";
import { replacing } from "@/e2e/support/api";
import { button, confirm, downloaded, field, toast } from "@/e2e/support/console";
import { tablesHolding } from "@/e2e/support/database";
import { FIRST_ADMIN, shared } from "@/e2e/support/fixtures";
import { gatebook } from "@/e2e/support/gatebook";
import { LITELLM } from "@/e2e/support/samples";
import { expect, test } from "@/e2e/support/terminal";
import { nodeCount } from "@/lib/proof/merkle";
import { openPool } from "@/lib/server/platform/db/database";
import { newDatabase, tamper } from "@/testing/postgres";

test("a saved checkpoint catches a cut tail, and a rewrite with the server's own keys", async ({ own, files, run }) => {
  const settings = { DATABASE_URL: await newDatabase(shared().databaseUrl), GATEBOOK_MASTER_KEY: shared().masterKey };
  const admin = await (await own.start({ ...settings, ...FIRST_ADMIN })).api.signIn(FIRST_ADMIN.GATEBOOK_ADMIN_EMAIL);
  const pool = openPool(settings.DATABASE_URL);
  await admin.addApp(LITELLM);
  const { size, frontier } = (await pool.query("SELECT * FROM ledgers WHERE name = 'audit'")).rows[0];
  const addEvents = async (count) => {
    for (let n = 0; n < count; n++) await admin.put("/groups/filler", {});
  };
  await addEvents(5);
  const saved = files.write("checkpoint.json", JSON.stringify(await admin.get("/ledgers/audit/checkpoint")));
  await addEvents(1);
  expect(await run(admin, "verify", "--checkpoint", saved)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("It extends the saved checkpoint"),
  });

  await tamper(
    pool,
    ["audit_events", "tree_chunks"],
    `DELETE FROM audit_events WHERE sequence > ${size};
    DELETE FROM tree_chunks WHERE ledger = 'audit' AND position >= ${nodeCount(Number(size))};
    UPDATE ledgers SET size = ${size}, frontier = '\\x${frontier.toString("hex")}' WHERE name = 'audit'`,
  );
  await pool.end();
  expect(await run(admin, "verify", "--checkpoint", saved)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining(`Entry ${Number(size) + 1} is missing`),
  });
  await addEvents(9);
  expect((await run(admin, "verify")).code).toBe(0);
  const onServer = await gatebook(["verify", "--checkpoint", saved, "--json"], {
    ...files.settings,
    ...settings,
  });
  expect([onServer.code, JSON.parse(onServer.stdout)]).toEqual([
    1,
    { verified: false, problem: expect.stringContaining("cut or rewritten") },
  ]);
});

test("resealing removes a missed secret everywhere, and the history still verifies, offline too", async ({
  admin,
  member,
  pool,
  files,
  run,
  browserOf,
}) => {
  const missed = `plain${admin.tenant}`;
  const first = `${LITELLM}# ask about ${missed}\n`;
  const second = `${LITELLM}custom: {phrase: ${missed}}\n`;
  await admin.addApp(first);
  await admin.edit(second);
  const request = await member.propose(replacing("timeout: 30", "timeout: 31"));
  await admin.edit(replacing(missed, `${missed}-next`));
  await admin.post("/apps/chat/rollback", { version_id: "2" });
  const key = await admin.key(["config:deliver"], "chat");
  const before = await key.send("GET", "/apps/chat/live");

  const page = await browserOf(admin);
  await page.goto("/apps/chat/manage");
  await field(page, "Always seal").fill("custom.phrase");
  await button(page, "Save paths").click();
  await expect(toast(page, "Secret paths saved")).toBeVisible();
  await button(page, "Reseal…").click();
  await confirm(page, "Reseal");
  await expect(page.getByText("Resealed 5 versions and requests. Now rotate these secrets.")).toBeVisible();

  expect(await tablesHolding(pool, missed)).toEqual([]);
  const after = await key.send("GET", "/apps/chat/live");
  expect([after.text, after.headers.get("etag")]).toEqual([second, before.headers.get("etag")]);
  expect((await admin.get("/apps/chat/diff?from=2&to=4")).changed).toBe(false);
  expect((await admin.get(`/change-requests/${request.id}`)).diff.changes).toHaveLength(1);
  expect(await admin.post("/apps/chat/reseal")).toEqual({ resealed: 0, paths: [] });
  await admin.post("/apps/chat/rollback", { version_id: "1" });
  expect(await admin.delivered()).toBe(first);
  expect((await admin.edit(first)).changed).toBe(false);
  await member.propose(`${first}# from an old copy\n`);
  expect([(await admin.post("/apps/chat/reseal")).resealed, await tablesHolding(pool, missed)]).toEqual([1, []]);

  await page.goto("/audit-log/proof");
  await button(page, "Verify now").click();
  await expect(page.getByText("Verified just now")).toBeVisible();
  const checkpoint = await downloaded(page, () => button(page, "Save checkpoint").click());
  await button(page, "Make a pack…").click();
  const pack = await downloaded(page, () => confirm(page, "Download"));
  const { key_fingerprint: fingerprint } = await admin.get("/verifications/latest");
  const offline = await gatebook(["verify", pack, "--checkpoint", checkpoint], files.settings);
  expect([offline.code, offline.stdout]).toEqual([
    0,
    expect.stringMatching(new RegExp(`5 versions.*Proved complete.*It extends.*${fingerprint}`, "s")),
  ]);
  const reader = await admin.key(["audit:read"]);
  const mixUps = [[checkpoint, "--checkpoint"]];
  for (const format of ["csv", "jsonl", "json"]) {
    const { text } = await reader.send("GET", `/api/audit-logs/export?format=${format}`);
    mixUps.push([files.write(`events.${format}`, text), "an export of events"]);
  }
  for (const [file, advice] of mixUps)
    expect(await run(admin, "verify", file)).toMatchObject({ code: 2, stderr: expect.stringContaining(advice) });
  const packed = readFileSync(pack, "utf8");
  expect((await run(admin, "verify", files.write("blank", `${packed}\n`))).code).toBe(0);
  expect(await run(admin, "verify", files.write("windows", packed.replaceAll("\n", "\r\n")))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("line ends"),
  });
  const altered = files.write("altered", readFileSync(pack, "utf8").replace("timeout: 31", "timeout: 32"));
  expect(await run(admin, "verify", altered)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining(`Request ${request.id} differs`),
  });
});
