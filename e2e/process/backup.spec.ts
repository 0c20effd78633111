import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { replacing, rotating } from "@/e2e/support/api";
import { everyRow } from "@/e2e/support/database";
import { embeddedUrl, expect, FIRST_ADMIN, shared, test } from "@/e2e/support/fixtures";
import { gatebook } from "@/e2e/support/gatebook";
import { LITELLM, OPENAI_KEY } from "@/e2e/support/samples";
import { masterKeyFile } from "@/server/master-key-file";
import { newDatabase } from "@/testing/postgres";

const refusal = (cause) => ({ code: 2, stderr: expect.stringContaining(cause) });

test("a backup taken under load moves the embedded database whole to an external one, and a bad restore changes nothing", async ({
  own,
}) => {
  const { api } = await own.start(FIRST_ADMIN);
  const admin = await api.signIn(FIRST_ADMIN.GATEBOOK_ADMIN_EMAIL);
  await admin.addApp(LITELLM);
  await admin.edit(rotating("sk-sample-second"));
  await admin.propose(replacing("timeout: 30", "timeout: 60"), "Tabs\t, \\N and 中文");
  const writer = await admin.key(["logs:write"], "chat");
  const log = () =>
    writer.post("/logs", [{ request: { id: crypto.randomUUID(), timestamp: new Date().toISOString() } }]);
  await log();
  const dataDir = own.settings.GATEBOOK_DATA_DIR;
  const [busy, quiet, broken] = ["busy", "quiet", "broken"].map((name) => `${dataDir}.${name}`);

  let taken;
  void gatebook(["backup", busy], own.settings).then((result) => (taken = result));
  while (!taken) await Promise.all([admin.edit((text) => `${text}#\n`), log()]);
  expect([taken.code, statSync(busy).mode & 0o777]).toEqual([0, 0o600]);
  expect(readFileSync(busy, "latin1")).not.toMatch(new RegExp(`${OPENAI_KEY}|sk-sample|model_list`));
  expect(await gatebook(["backup", busy], own.settings)).toMatchObject(refusal("exists already"));
  expect((await gatebook(["backup", quiet], own.settings)).code).toBe(0);

  const GATEBOOK_MASTER_KEY = readFileSync(masterKeyFile(dataDir), "utf8").trim();
  const external = { DATABASE_URL: await newDatabase(shared().databaseUrl), GATEBOOK_MASTER_KEY };
  const bytes = readFileSync(quiet);
  for (const damaged of [bytes.subarray(0, -100), Buffer.from(bytes.with(500, bytes[500] ^ 1))]) {
    writeFileSync(broken, damaged);
    expect(await gatebook(["restore", broken], external)).toMatchObject(refusal("damaged or cut short"));
  }
  const elsewhere = { GATEBOOK_DATA_DIR: `${dataDir}.other`, GATEBOOK_MASTER_KEY: randomBytes(32).toString("base64") };
  expect(await gatebook(["restore", quiet], elsewhere)).toMatchObject(refusal("master key does not open"));
  expect([existsSync(elsewhere.GATEBOOK_DATA_DIR), await everyRow(external.DATABASE_URL)]).toEqual([false, {}]);

  expect(await gatebook(["restore", quiet], external)).toMatchObject({ code: 0 });
  expect(await everyRow(external.DATABASE_URL)).toEqual(await everyRow(embeddedUrl(dataDir)));
  expect(await gatebook(["restore", busy], external)).toMatchObject(refusal("has data"));

  const second = { DATABASE_URL: await newDatabase(shared().databaseUrl), GATEBOOK_MASTER_KEY };
  const neverSetUp = await own.start(second);
  expect(await gatebook(["restore", busy], second)).toMatchObject(refusal("Stop it first"));
  await neverSetUp.stop();
  expect(await gatebook(["restore", busy], second)).toMatchObject({ code: 0 });
  const moved = (await own.start(second)).api.as(admin.token);
  await moved.post("/apps/chat/rollback", { version_id: "1" });
  await moved.propose(replacing("timeout: 30", "timeout: 45"));
  expect(await moved.delivered()).toBe(LITELLM);
  expect(await gatebook(["verify"], second)).toMatchObject({ code: 0 });
});
