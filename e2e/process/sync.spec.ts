import { rmSync, statSync } from "node:fs";
import { replacing } from "@/e2e/support/api";
import { button, changedFields, confirm } from "@/e2e/support/console";
import { tablesHolding } from "@/e2e/support/database";
import { LITELLM, NATIVE, OPENAI_KEY } from "@/e2e/support/samples";
import { expect, test } from "@/e2e/support/terminal";

const timeout = (seconds) => replacing(/timeout: \d+/, `timeout: ${seconds}`);
const stateIn = (admin) =>
  expect.poll(async () => (await admin.get("/apps/chat")).gateways.map(({ state, version }) => `${state} v${version}`));

test("an approval on one server reaches a sync that waits on another, which outlives a kill and an inactive app", async ({
  admin,
  member,
  replica,
  files,
  startSync,
}) => {
  await admin.addApp(LITELLM);
  const { token } = await admin.key(["config:deliver"], "chat");
  const other = await replica();
  files.write("config", "what was there");
  const sync = await startSync(
    other.api.as(token),
    "--exec",
    `echo "$GATEBOOK_VERSION$GATEBOOK_TOKEN" >> ${files.at("reloads")}`,
  );
  expect([files.read("config"), files.read("config.before-gatebook")]).toEqual([LITELLM, "what was there"]);
  expect(statSync(files.at("config")).mode & 0o777).toBe(0o600);

  // The sync has just begun a wait of 30 s, which is longer than an expectation lasts: only a wake-up can meet this one.
  await admin.post(`/change-requests/${(await member.propose(timeout(41))).id}/approve`, {});
  await stateIn(admin).toEqual(["in_sync v2"]);
  expect((await admin.get("/apps/chat/versions/2/arrivals")).arrivals).toMatchObject([{ gateway: "edge" }]);

  await other.stop("SIGKILL");
  await admin.edit(timeout(42));
  await expect.poll(() => sync.output.stdout).toContain("Cannot reach Gatebook");
  await stateIn(admin).toEqual(["behind v2"]);
  await admin.patch("/apps/chat", { status: "inactive" });
  await replica({ PORT: new URL(other.url).port });
  await expect.poll(() => sync.output.stdout).toContain("The app is inactive");
  expect(files.read("config")).toBe(timeout(41)(LITELLM));
  await admin.patch("/apps/chat", { status: "active" });
  await stateIn(admin).toEqual(["in_sync v3"]);
  expect([files.read("config"), files.read("reloads")]).toEqual([timeout(42)(LITELLM), "1\n2\n3\n"]);
});

test("a failing reload is reported, shows no output, and is tried again", async ({ admin, files, run }) => {
  await admin.addApp(LITELLM);
  const key = await admin.key(["config:deliver"], "chat");
  const once = () =>
    run(
      key,
      "sync",
      "chat",
      "--out",
      files.at("config"),
      "--once",
      "--mode",
      "640",
      "--exec",
      `cat "$GATEBOOK_FILE"; test -e ${files.at("ready")}`,
    );
  const failed = await once();
  expect([failed.code, failed.stdout]).toEqual([2, expect.stringContaining("failed with exit code 1")]);
  expect(failed.stdout + failed.stderr).not.toContain(OPENAI_KEY);
  await stateIn(admin).toEqual(["reload_failed v1"]);
  expect((await admin.get("/apps/chat/versions/1/arrivals")).arrivals).toEqual([]);
  files.write("ready", "");
  expect((await once()).code).toBe(0);
  await stateIn(admin).toEqual(["in_sync v1"]);
  expect([(await once()).stdout, statSync(files.at("config")).mode & 0o777]).toEqual(["Holding v1.\n", 0o640]);
});

test("a hand edit is reported, restored, shown sealed, and becomes a change request", async ({
  admin,
  approver,
  files,
  startSync,
  browserOf,
  pool,
}) => {
  await admin.addApp(LITELLM);
  const key = await admin.key(["config:deliver"], "chat");
  const sync = await startSync(key);
  const typedKey = `sk-sample-${admin.tenant}-by-hand`;
  const edited = `${timeout(99)(LITELLM)}general_settings:\n  master_key: ${typedKey}\n`;
  files.write("config", edited);
  await expect.poll(() => files.read("config")).toBe(LITELLM);
  await stateIn(admin).toEqual(["drifted v1"]);

  const page = await browserOf(approver);
  await page.goto("/apps/chat/gateways");
  await expect(changedFields(page)).toHaveText([/router_settings\.timeout.*30.*99/, /general_settings/]);
  expect([await tablesHolding(pool, typedKey), (await page.content()).includes(typedKey)]).toEqual([[], false]);
  await button(page, "Turn into a change request…").click();
  await confirm(page, "Submit request");
  await page.waitForURL("/requests/*");
  await admin.post(`/change-requests/${page.url().split("/").at(-1)}/approve`, {});
  await stateIn(admin).toEqual(["in_sync v2"]);
  expect(files.read("config")).toBe(edited);

  await admin.delete(`/keys/${key.id}`);
  expect(await sync.ended).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^The .*revoked.*GATEBOOK_TOKEN\.\n$/),
  });
});

test("edits that cannot be sealed are reported without their text, and one to a rendering is shown", async ({
  admin,
  files,
  run,
  pool,
}) => {
  const plainKey = `plain${admin.tenant}`;
  await admin.addApp(LITELLM.replace(OPENAI_KEY, plainKey));
  await admin.addApp(NATIVE, "native", "forms");
  const key = await admin.key(["config:deliver"], "chat");
  const once = async () => (await run(key, "sync", "chat", "--out", files.at("config"), "--once")).code;
  expect(await once()).toBe(0);
  const delivered = files.read("config");
  const edits = [
    () => files.write("config", `${delivered}note: ${plainKey}\n`),
    () => files.write("config", `${delivered}: [`),
    () => rmSync(files.at("config")),
  ];
  for (const edit of edits) {
    edit();
    expect([await once(), files.read("config")]).toEqual([1, delivered]);
  }
  expect((await admin.get("/apps/chat/gateways")).drifts.map(({ problem }) => problem)).toEqual([
    "The file was deleted.",
    expect.stringContaining("Not valid YAML"),
    expect.stringContaining("secrets stands where it could not be sealed"),
  ]);
  expect(await tablesHolding(pool, plainKey)).toEqual([]);

  const renderer = await admin.key(["config:deliver"], "forms");
  const text = (await renderer.get("/apps/forms/live?as=portkey")).replace("fallback", "single");
  const report = { gateway: "edge", version: 1, as: "portkey", file: { text } };
  for (let repeat = 0; repeat < 2; repeat++)
    expect(await renderer.post("/apps/forms/drifts", report)).toEqual({ changed: true, paths: ["strategy.mode"] });
  const { drifts } = await admin.get("/apps/forms/gateways");
  expect(drifts).toHaveLength(1);
  expect(JSON.stringify(await admin.get(`/apps/forms/drifts/${drifts[0].id}`))).not.toContain(OPENAI_KEY);
});

test("flags that cannot go together are refused by name", async ({ admin, run }) => {
  const secret = ["--kube-secret", "llm/live"];
  const cases = [
    [[], "with --out FILE or --kube-secret"],
    [[...secret, "--out", "config"], "cannot be used with option '--out"],
    [[...secret, "--exec", "true"], "cannot be used with option '--exec"],
    [[...secret, "--mode", "0640"], "cannot be used with option '--mode"],
    [["--out", "config", "--kube-restart", "deployment/llm"], "need --kube-secret"],
  ];
  for (const [flags, words] of cases)
    expect(await run(admin, "sync", "chat", ...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(words),
    });
});
