import { expect, expectExactly, expectVerified, rowsFor, test } from "@/e2e/support/clickhouse";
import { FIRST_ADMIN, shared, signIn } from "@/e2e/support/fixtures";
import { gatebook, launch } from "@/e2e/support/gatebook";
import { tamperWithLogs } from "@/testing/clickhouse";
import { newDatabase } from "@/testing/postgres";

const refusal = (cause) => ({ code: 2, stderr: expect.stringContaining(cause) });

test("move-logs moves what Postgres holds while the server runs, and every answer stays whole when it is killed", async ({
  site,
}) => {
  const { gate, pool, settings } = site;
  const inPostgres = async () => (await pool.query("SELECT 1 FROM logs.requests")).rowCount;
  const old = await site.start(site.postgres);
  const rows = [...rowsFor("recent", 20), ...rowsFor("older", 20, 2)];
  await old.writer.post("/logs", rows);
  expect(await gatebook(["move-logs"], site.postgres)).toMatchObject(refusal("Set GATEBOOK_CLICKHOUSE_URL"));

  const server = await site.start();
  async function sendMore(name) {
    const more = rowsFor(name, 4, 1);
    expect(await server.writer.post("/logs", [...rows, ...more])).toMatchObject({
      accepted: 4,
      duplicates: rows.length,
    });
    rows.push(...more);
    await expectExactly(server, rows);
  }
  await sendMore("new");
  for (const outcome of [
    await old.admin.send("GET", "/logs"),
    await old.writer.send("POST", "/logs", rowsFor("stray", 1)),
  ])
    expect([outcome.status, outcome.error.message]).toEqual([
      503,
      expect.stringContaining("without GATEBOOK_CLICKHOUSE_URL"),
    ]);
  await old.stop();

  // Killed with a batch in ClickHouse that Postgres never heard of.
  const held = gate.nextInsert();
  const first = launch(["move-logs"], settings);
  await (await held).forward();
  first.child.kill("SIGKILL");
  await first.ended;
  await sendMore("after-a-batch");

  // Killed with a day copied, while a reader keeps it from being dropped.
  const reader = await pool.connect();
  await reader.query("BEGIN; LOCK TABLE logs.requests IN ACCESS SHARE MODE");
  const second = launch(["move-logs"], settings);
  await expect.poll(() => second.output.stdout).toContain("waiting for a backup");
  second.child.kill("SIGKILL");
  reader.release(true);
  await second.ended;
  expect(await inPostgres()).toBe(40);
  await sendMore("after-a-day");
  await expectVerified(server);

  let last;
  void gatebook(["move-logs"], settings).then((result) => (last = result));
  while (!last) await expectExactly(server, rows);
  expect(last).toMatchObject({ code: 0, stdout: expect.stringContaining("All request logs are in ClickHouse") });
  expect(await inPostgres()).toBe(0);
  await sendMore("afterwards");
  await expectVerified(server);
  expect((await gatebook(["move-logs"], settings)).stdout).toContain("Moved 0 requests");
});

test("a backup says what it leaves to ClickHouse, and after a restore the rows that came later stay hidden", async ({
  site,
  own,
}) => {
  const server = await site.start();
  const [kept, later, afterwards] = [rowsFor("kept", 4), rowsFor("later", 4), rowsFor("afterwards", 6)];
  await server.writer.post("/logs", kept);
  const file = `${own.settings.GATEBOOK_DATA_DIR}.backup`;
  expect((await gatebook(["backup", file], site.settings)).stdout).toContain("not the logs that are in ClickHouse");
  await server.writer.post("/logs", later);
  await server.stop();

  const settings = { ...site.settings, DATABASE_URL: await newDatabase(shared().databaseUrl) };
  expect((await gatebook(["restore", file], settings)).stdout).toContain("Set GATEBOOK_CLICKHOUSE_URL");
  expect(await gatebook(["verify"], { ...settings, GATEBOOK_CLICKHOUSE_URL: "" })).toMatchObject(
    refusal("without GATEBOOK_CLICKHOUSE_URL"),
  );
  const restored = await site.start(settings);
  await expectExactly(restored, kept);
  expect(await restored.writer.post("/logs", [...afterwards, ...kept])).toMatchObject({ accepted: 6, duplicates: 4 });
  await expectExactly(restored, [...kept, ...afterwards]);
  await expectVerified(restored);
});

test("a mistake in ClickHouse's settings stops the start, and names the setting but never the password", async ({
  site,
}) => {
  const withPassword = (password) => Object.assign(new URL(site.gate.url), { password }).href;
  for (const [given, cause] of [
    [{ GATEBOOK_CLICKHOUSE_URL: withPassword("wrong-secret") }, "does not accept the user and password"],
    [{ GATEBOOK_CLICKHOUSE_URL: "clickhouse://user:wrong-secret@127.0.0.1:9000" }, "ClickHouse's HTTP port"],
    [{ GATEBOOK_CLICKHOUSE_URL: `${site.gate.url}?password=wrong-secret` }, "takes no parameters"],
    [{ GATEBOOK_CLICKHOUSE_CLUSTER: "absent" }, "ClickHouse has no cluster absent"],
  ]) {
    const result = await gatebook(["start"], { ...site.settings, ...given });
    expect(result).toMatchObject(refusal(cause));
    expect(result.stdout + result.stderr).not.toContain("wrong-secret");
  }
});

test("another database, or an older copy of the table, is refused until it is put right or its loss is accepted", async ({
  site,
  openBrowser,
}) => {
  const { clickhouse, settings } = site;
  const [old, kept, lost] = [rowsFor("old", 2), rowsFor("kept", 2), rowsFor("lost", 2)];
  const first = await site.start(site.postgres);
  await first.writer.post("/logs", old);
  await first.stop();
  const server = await site.start();
  const mistyped = { ...settings, GATEBOOK_CLICKHOUSE_URL: `${site.gate.url}_mistyped` };
  expect(await gatebook(["move-logs"], mistyped)).toMatchObject(refusal("another database"));
  await server.writer.post("/logs", kept);
  await server.writer.post("/logs", lost);
  await expectExactly(server, [...old, ...kept, ...lost]);

  const astray = await site.start(mistyped);
  expect(astray.output()).toContain("ClickHouse lacks request logs");
  for (const { status, error } of [
    await astray.admin.send("GET", "/logs"),
    await astray.writer.send("POST", "/logs", kept),
  ])
    expect([status, error.message]).toEqual([503, expect.stringContaining("ClickHouse lacks request logs")]);
  expect(await astray.admin.get("/apps/chat/setup-progress")).toMatchObject({ has_logs: true });
  const page = await openBrowser({ baseURL: astray.url });
  await page.goto("/sign-in");
  await signIn(page, FIRST_ADMIN.GATEBOOK_ADMIN_EMAIL);
  await page.getByRole("link", { name: "Request logs" }).click();
  await expect(page.getByText("ClickHouse lacks request logs")).toBeInViewport();
  await expect(page.getByText("0 requests")).toBeHidden();

  await tamperWithLogs({ clickhouse }, undefined, "entry > 4");
  const behind = await site.start();
  expect(await behind.admin.outcome("GET", "/logs")).toBe("503 unavailable");
  expect(await gatebook(["accept-log-loss"], settings)).toMatchObject({ code: 0 });
  await behind.writer.post("/logs", rowsFor("next", 1));
  expect((await behind.admin.get("/logs")).items.map(({ entry }) => entry).sort()).toEqual([1, 2, 3, 4, 7]);
  const verdict = await gatebook(["verify"], settings);
  expect([verdict.code, verdict.stdout + verdict.stderr]).toEqual([1, expect.stringContaining("Request 5 is missing")]);
});
