import { readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { replacing } from "@/e2e/support/api";
import { button, confirm } from "@/e2e/support/console";
import { tablesHolding } from "@/e2e/support/database";
import { launch } from "@/e2e/support/gatebook";
import { LITELLM, OPENAI_KEY } from "@/e2e/support/samples";
import { freePort, service } from "@/e2e/support/service";
import { test as base, expect } from "@/e2e/support/terminal";

const CRASHING = replacing("Sample gateway", "crash");
const timeout = (seconds) => replacing(/timeout: \d+/, `timeout: ${seconds}`);

const test = base.extend({
  /** The app "chat", and a gateway process for it that has not been started. */
  edge: async ({ admin, files, run }, provide) => {
    await admin.addApp(LITELLM);
    const [key, port] = [await admin.key(["config:deliver"], "chat"), await freePort()];
    const url = `http://127.0.0.1:${port}/`;
    const gateway = service(files.at("pid"), [
      process.execPath,
      path.resolve("e2e/support/sample-gateway.mjs"),
      files.at("config"),
      port,
    ]);
    const health = ["--health", url, "--health-hold", "0.5", "--health-timeout", "4"];
    const flags = ["--exec", `echo $GATEBOOK_VERSION >> ${files.at("reloads")}; ${gateway.restart}`, ...health];
    const args = ["sync", "chat", "--out", files.at("config"), "--name", "edge"];
    await provide({
      ...gateway,
      key,
      args,
      health,
      flags,
      once: (...more) => run(key, ...args, "--once", ...more),
      serving: () => fetch(url).then((response) => response.text()),
      state: async () => (await admin.get("/apps/chat")).gateways[0],
    });
    gateway.stop();
  },
});

test("a version that crashes the gateway is taken back, reaches everyone involved, and can be retried or rolled back", async ({
  admin,
  approver,
  member,
  edge,
  files,
  startSync,
  browserOf,
  events,
  pool,
}) => {
  await startSync(edge.key, ...edge.flags);
  expect(await edge.state()).toMatchObject({
    state: "in_sync",
    version: 1,
    verified: true,
    failed_version: null,
    reason: null,
  });

  const request = await member.propose(CRASHING);
  await approver.post(`/change-requests/${request.id}/approve`, {});
  const restored = { state: "restored", version: 1, verified: true, failed_version: 2, trying_version: null };
  await expect.poll(edge.state).toMatchObject({ ...restored, reason: "The health check gets no answer." });
  expect([files.read("config"), await edge.serving()]).toEqual([LITELLM, LITELLM]);
  expect([files.read("pid.log").includes(OPENAI_KEY), await tablesHolding(pool, OPENAI_KEY)]).toEqual([true, []]);
  expect(await admin.get("/apps/chat/versions/2/arrivals")).toMatchObject({
    arrivals: [],
    failures: [{ gateway: "edge", outcome: "restored" }],
  });
  expect((await member.get(`/change-requests/${request.id}`)).delivery_failures).toMatchObject([
    { gateway: null, outcome: "restored" },
  ]);
  for (const person of [member, approver, admin])
    expect((await person.get("/me/notifications")).items[0].text).toContain("v2 of chat failed at a gateway");

  const page = await browserOf(approver);
  await page.goto("/apps");
  await expect(page.getByText("Restored: v2 failed")).toBeVisible();
  await page.goto(`/requests/${request.id}`);
  files.write("config.mended", "");
  await button(page, "Retry").click();
  await expect.poll(edge.state).toMatchObject({ state: "in_sync", version: 2, verified: true, failed_version: null });
  expect((await admin.get("/apps/chat/versions/2/arrivals")).failures).toEqual([]);

  await test.step("rolling back to what the gateway already runs restarts nothing", async () => {
    await admin.edit(replacing("crash", "Mended"));
    await expect.poll(edge.state).toMatchObject({ state: "in_sync", version: 3 });
    rmSync(files.at("config.mended"));
    await admin.edit(replacing("Mended", "crash"));
    await expect.poll(edge.state).toMatchObject({ state: "restored", version: 3, failed_version: 4 });
    await page.goto("/apps/chat/versions/4");
    await button(page, "Roll back to v3…").click();
    await confirm(page, "Roll back to v3");
    await expect.poll(edge.state).toMatchObject({ state: "in_sync", version: 5, verified: true, failed_version: null });
    expect(files.read("reloads").split("\n").join(" ")).toBe("1 2 1 2 3 4 3 ");
    await expect(page.getByText("Failed at 1 gateway")).toBeVisible();
  });
  expect((await events()).map(({ eventName }) => eventName)).toEqual(
    expect.arrayContaining(["gateway.troubled", "gateway.retried"]),
  );
});

test("a failed check touches nothing, and its version is not tried again, even after a hand edit", async ({
  admin,
  edge,
  files,
}) => {
  const check = ["--check", `echo >> ${files.at("checks")}; cat "$GATEBOOK_FILE"; ! grep -q crash "$GATEBOOK_FILE"`];
  expect((await edge.once(...check)).code).toBe(0);
  expect(await edge.state()).toMatchObject({ state: "in_sync", verified: false });
  await admin.edit(CRASHING);
  for (const edit of [() => {}, () => {}, () => files.write("config", timeout(1)(LITELLM))]) {
    edit();
    const { code, stdout } = await edge.once(...check);
    expect([code, files.read("config"), files.read("checks"), stdout.includes(OPENAI_KEY)]).toEqual([
      2,
      LITELLM,
      "\n\n",
      false,
    ]);
    expect(await edge.state()).toMatchObject({
      version: 1,
      failed_version: 2,
      reason: "The check failed with exit code 1.",
    });
  }
  expect(readdirSync(files.at(".")).filter((name) => name.includes("candidate"))).toEqual([]);
  await admin.edit(replacing("crash", "Mended"));
  expect([(await edge.once(...check)).code, files.read("config")]).toEqual([0, expect.stringContaining("Mended")]);
});

test("an old process that still answers for a while does not pass for the new one", async ({ admin, edge }) => {
  expect((await edge.once(...edge.flags)).code).toBe(0);
  await admin.edit(CRASHING);
  const late = ["--exec", `(sleep 1; ${edge.restart}) &`, ...edge.health, "--health-hold", "3"];
  expect((await edge.once(...late)).code).toBe(2);
  expect([(await edge.state()).state, await edge.serving()]).toEqual(["restored", LITELLM]);
});

test("with no last good file, or when putting it back fails too, the gateway is down and the reason says so", async ({
  admin,
  edge,
}) => {
  await admin.edit(CRASHING);
  expect((await edge.once(...edge.flags)).code).toBe(2);
  expect(await edge.state()).toMatchObject({
    state: "down",
    version: 2,
    verified: false,
    failed_version: 2,
    reason: "The health check gets no answer. There is no last good file to put back.",
  });
  await admin.edit(replacing("crash", "Mended"));
  expect((await edge.once(...edge.flags)).code).toBe(0);

  await admin.edit(timeout(31));
  edge.stop();
  expect((await edge.once("--exec", "exit 3", ...edge.health, "--health-timeout", "1")).code).toBe(2);
  expect(await edge.state()).toMatchObject({
    state: "down",
    version: 3,
    verified: false,
    reason: expect.stringMatching(/^The reload command failed with exit code 3\..*was put back, but that fails too/),
  });
});

test("a file that was there before sync is the first last good file", async ({ admin, edge, files }) => {
  files.write("config", "what was there");
  edge.start();
  await admin.edit(CRASHING);
  expect((await edge.once(...edge.flags)).code).toBe(2);
  expect([await edge.state(), await edge.serving()]).toMatchObject([
    { state: "restored", version: 0 },
    "what was there",
  ]);
});

test("a gateway that dies later is down, and is in sync again when it is back", async ({ admin, edge, startSync }) => {
  await startSync(edge.key, ...edge.flags);
  edge.stop();
  await expect
    .poll(edge.state, { timeout: 30_000 })
    .toMatchObject({ state: "down", verified: false, failed_version: null });
  expect((await admin.get("/me/notifications")).items[0].text).toContain("edge of chat is down");
  edge.start();
  await expect.poll(edge.state, { timeout: 30_000 }).toMatchObject({ state: "in_sync", verified: true });
});

test("the last good file survives a kill of sync at each step", async ({ admin, edge, files, settingsOf }) => {
  expect((await edge.once(...edge.flags)).code).toBe(0);
  await admin.edit(CRASHING);
  // Each run is killed one write further on than the last, and takes up what the last one left.
  const killer = files.write(
    "kill.cjs",
    `const fs = require("node:fs"), rename = fs.renameSync; let left = Number(process.env.WRITES);
    fs.renameSync = (...args) => { rename(...args); if (--left === 0) process.kill(process.pid, "SIGKILL"); };
    require("node:module").syncBuiltinESMExports();`,
  );
  const args = [...edge.args, "--once", ...edge.flags, "--health-timeout", "1.5"];
  const runs = [];
  for (let writes = 1; runs.at(-1) !== 2; writes++) {
    const program = [process.execPath, "--require", killer, path.resolve("dist/gatebook.js")];
    runs.push((await launch(args, { ...settingsOf(edge.key), WRITES: String(writes) }, program).ended).code);
    expect([null, 2]).toContain(runs.at(-1));
    expect(Buffer.from(JSON.parse(files.read(".config.gatebook.good")).base64, "base64").toString()).toBe(LITELLM);
  }
  expect(runs.length).toBeGreaterThan(3);
  await expect.poll(() => edge.serving().catch(() => "")).toBe(LITELLM);
  expect(await edge.state()).toMatchObject({ version: 1, failed_version: 2 });
  expect((await admin.get("/apps/chat/gateways")).drifts).toEqual([]);
});
