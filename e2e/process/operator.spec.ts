import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { PASSWORD, rotating } from "@/e2e/support/api";
import { embeddedUrl, expect, FIRST_ADMIN, shared, test } from "@/e2e/support/fixtures";
import { gatebook } from "@/e2e/support/gatebook";
import { LITELLM } from "@/e2e/support/samples";
import { openPool } from "@/lib/server/platform/db/database";
import { masterKeyFile } from "@/server/master-key-file";

const WRONG_KEY = { code: 2, stderr: expect.stringContaining("master key does not open") };

test("after rotate-key old versions roll back and deliver, the old key starts nothing, and a cut loses nothing", async ({
  own,
}) => {
  expect(await gatebook(["rotate-key"], own.settings)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("no Gatebook here"),
  });
  const first = await own.start(FIRST_ADMIN);
  const { token } = await first.api.signIn(FIRST_ADMIN.GATEBOOK_ADMIN_EMAIL);
  await first.api.as(token).addApp(LITELLM);
  await first.api.as(token).edit(rotating("sk-sample-second"));
  const keyFile = masterKeyFile(own.settings.GATEBOOK_DATA_DIR);
  const oldKey = readFileSync(keyFile, "utf8");

  // Cut off in the middle of its transaction: the ledger is held until it waits there, and then its connection is ended.
  const pool = openPool(embeddedUrl(own.settings.GATEBOOK_DATA_DIR));
  const holder = await pool.connect();
  await holder.query("BEGIN; SELECT 1 FROM ledgers FOR UPDATE");
  const interrupted = gatebook(["rotate-key"], own.settings);
  const endWaiter = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE wait_event_type = 'Lock'";
  await expect.poll(async () => (await pool.query(endWaiter)).rowCount).toBe(1);
  expect((await interrupted).code).toBe(2);
  holder.release(true);
  await pool.end();
  expect(readFileSync(keyFile, "utf8")).toBe(oldKey);

  const rotation = await gatebook(["rotate-key"], own.settings);
  const newKey = readFileSync(keyFile, "utf8");
  expect([rotation.code, newKey === oldKey, rotation.stdout.includes(newKey.trim())]).toEqual([0, false, false]);
  expect(await first.api.as(token).delivered()).toContain("sk-sample-second");
  await first.stop();
  expect(await gatebook(["start"], { ...own.settings, GATEBOOK_MASTER_KEY: oldKey })).toMatchObject(WRONG_KEY);

  // The files as a cut between the commit and the rename leaves them.
  renameSync(keyFile, `${keyFile}.next`);
  writeFileSync(keyFile, oldKey);
  const admin = (await own.start()).api.as(token);
  expect([readFileSync(keyFile, "utf8"), existsSync(`${keyFile}.next`)]).toEqual([newKey, false]);
  await admin.post("/apps/chat/rollback", { version_id: "1" });
  expect(await admin.delivered()).toBe(LITELLM);

  const fromSetting = { ...own.settings, GATEBOOK_MASTER_KEY: newKey };
  expect(await gatebook(["rotate-key"], fromSetting)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("GATEBOOK_NEW_MASTER_KEY"),
  });
  const toGiven = { ...fromSetting, GATEBOOK_NEW_MASTER_KEY: randomBytes(32).toString("base64") };
  expect([(await gatebook(["rotate-key"], toGiven)).code, (await gatebook(["rotate-key"], toGiven)).code]).toEqual([
    0, 0,
  ]);
  expect(await gatebook(["reset-password", "admin@example.com"], fromSetting)).toMatchObject(WRONG_KEY);
});

test("replicas share the count of wrong passwords, a proxy names the client, and reset-password lifts the limit", async ({
  member,
  replica,
  nobody,
}) => {
  const proxied = (await replica({ GATEBOOK_TRUSTED_PROXIES: "127.0.0.0/8" })).api;
  const attempt = (api, password, headers) =>
    api.outcome("POST", "/tokens", { email: member.email, password }, headers);
  await Promise.all(Array.from({ length: 10 }, (_, index) => attempt(index % 2 ? proxied : nobody, "wrong")));
  expect([await attempt(nobody, PASSWORD), await attempt(proxied, PASSWORD)]).toEqual([
    "429 rate_limited",
    "429 rate_limited",
  ]);
  expect(await attempt(proxied, PASSWORD, { "x-forwarded-for": "203.0.113.7" })).toBe("201");
  expect((await member.get("/me/sessions")).items[0].address).toBe("203.0.113.7");

  const reset = (email) =>
    gatebook(["reset-password", email], { ...FIRST_ADMIN, ...shared().settings }, "new-sample-password\n");
  expect(await reset("nobody@example.com")).toMatchObject({
    code: 2,
    stderr: "Nobody has the email nobody@example.com.\n",
  });
  expect((await reset(member.email)).code).toBe(0);
  expect(await member.outcome("GET", "/me")).toBe("401 unauthorized");
  expect([await attempt(nobody, PASSWORD), await attempt(nobody, "new-sample-password")]).toEqual([
    "401 unauthorized",
    "201",
  ]);
});
