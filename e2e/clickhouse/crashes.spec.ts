import { replacing } from "@/e2e/support/api";
import { expect, expectExactly, expectVerified, rowsFor, test } from "@/e2e/support/clickhouse";

const HOLD_COMMITS = `
  CREATE FUNCTION hold_commit() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END $$;
  CREATE CONSTRAINT TRIGGER hold_commit AFTER INSERT OR UPDATE ON logs.writers INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION hold_commit()`;
const BACKENDS = "FROM pg_stat_activity WHERE datname = current_database()";

const firstLine = (body) => body.subarray(0, body.indexOf("\n") + 1);

/** What happens to an upload's insert. `later` runs once other rows have taken its numbers. */
const FAULTS = {
  "killed before ClickHouse has the rows": ({ kill }) => kill(),
  "killed when ClickHouse has some of them": ({ insert, kill }) => insert.forward(firstLine(insert.body)).then(kill),
  "killed when ClickHouse has them all": ({ insert, kill }) => insert.forward().then(kill),
  "killed, and they reach ClickHouse late": ({ insert, kill }) => kill().then(() => ({ later: insert.forward })),
  "ClickHouse's answer is lost": ({ insert }) => insert.forward().then(() => void insert.cut()),
  "the call breaks, and they reach ClickHouse late": ({ insert }) => (insert.cut(), { later: insert.forward }),
  "ClickHouse stores them twice, and then fails": async ({ insert }) => {
    await Promise.all([insert.forward(), insert.forward()]);
    insert.answer({ status: 500, bytes: "Code: 252. DB::Exception: Too many parts. (TOO_MANY_PARTS)" });
  },
  "Postgres goes before the commit": async ({ insert, pool }) => {
    const stored = await insert.forward();
    await pool.query(
      `SELECT pg_terminate_backend(pid, 5000) ${BACKENDS} AND pid IN (SELECT pid FROM pg_locks WHERE relation = 'logs.writers'::regclass)`,
    );
    insert.answer(stored);
  },
};

test("wherever an upload breaks off between the two stores, its rows are hidden, and come once when sent again", async ({
  site,
}) => {
  test.slow();
  const { gate, pool } = site;
  let server = await site.start();
  const stored = rowsFor("first", 2);
  await server.writer.post("/logs", stored);
  for (const [index, [name, fault]] of Object.entries(FAULTS).entries())
    await test.step(name, async () => {
      const [broken, other] = [rowsFor(`broken${index}`, 4), rowsFor(`other${index}`, 3)];
      const held = gate.nextInsert();
      const outcome = server.writer.outcome("POST", "/logs", broken).catch(() => "no answer");
      const kill = async () => void (await server.stop("SIGKILL"));
      const { later } = (await fault({ insert: await held, kill, pool })) ?? {};
      expect(await outcome).toBe(name.startsWith("killed") ? "no answer" : "503 unavailable");
      if (name.startsWith("killed")) server = await site.start();

      await expect.poll(() => server.writer.outcome("POST", "/logs", other)).toBe("200");
      stored.push(...other);
      await later?.();
      await expectExactly(server, stored);
      expect(await server.writer.post("/logs", [...broken, ...other])).toMatchObject({ accepted: 4, duplicates: 3 });
      stored.push(...broken);
      await expectExactly(server, stored);
    });
  expect(await site.rowsInClickHouse()).toBe(stored.length + 1 + 4 + 4 + 4 + 4 + 8 + 4);
  await expectVerified(server);
});

test("rows whose commit went through after a crash count once, on every process, although nobody was told", async ({
  site,
}) => {
  const { pool } = site;
  const [one, other] = [await site.start(), await site.start()];
  await pool.query(HOLD_COMMITS);
  const holder = await pool.connect();
  await holder.query("SELECT pg_advisory_lock(1)");
  const rows = rowsFor("unanswered", 4);
  const outcome = one.writer.outcome("POST", "/logs", rows).catch(() => "no answer");
  await expect
    .poll(async () => (await pool.query(`SELECT 1 ${BACKENDS} AND wait_event = 'advisory'`)).rowCount)
    .toBe(1);
  expect(await site.rowsInClickHouse()).toBe(4);
  await expectExactly(other, []);
  await one.stop("SIGKILL");
  holder.release(true);
  expect(await outcome).toBe("no answer");

  expect(await other.writer.post("/logs", rows)).toMatchObject({ accepted: 0, duplicates: 4 });
  await expectExactly(other, rows);
  await expectVerified(other);
});

test("two processes that take the same rows at once store each once, and show it on the other at once", async ({
  site,
}) => {
  const servers = [await site.start(), await site.start()];
  const rows = rowsFor("shared", 120);
  const receipts = await Promise.all(
    Array.from({ length: 12 }, async (_, index) => {
      const sent = rows.slice(index * 10, index * 10 + 25);
      const receipt = await servers[index % 2].writer.post("/logs", sent);
      const { items } = await servers[1 - (index % 2)].admin.get("/logs?limit=200");
      expect(items.map((row) => row.unique_id)).toEqual(expect.arrayContaining(sent.map(({ request }) => request.id)));
      return receipt;
    }),
  );
  expect(receipts.reduce((sum, { accepted }) => sum + accepted, 0)).toBe(120);
  await expectExactly(servers[0], rows);
  await expectVerified(servers[0]);
});

for (const mode of ["closed", "frozen"])
  test(`while the way to ClickHouse is ${mode}, logs answer 503, and configs, approvals and delivery carry on`, async ({
    site,
  }) => {
    const first = await site.start();
    const [before, during] = [rowsFor("before", 2), rowsFor("during", 2)];
    await first.writer.post("/logs", before);
    site.gate.mode = mode;
    // More than the pool has connections.
    const uploads = Promise.all(Array.from({ length: 40 }, () => first.writer.send("POST", "/logs", during)));
    const { admin, api } = first;
    await admin.post("/users", {
      email: "approver@example.com",
      name: "Sample",
      role: "approver",
      password: "sample-password",
    });
    const { id } = await admin.propose(replacing(/model_name: \S+/, "model_name: renamed"));
    await (await api.signIn("approver@example.com")).post(`/change-requests/${id}/approve`, {});
    expect(await admin.delivered()).toContain("model_name: renamed");
    for (const { status, headers, error } of await uploads) {
      expect([status, headers.get("retry-after")]).toEqual([503, "1"]);
      expect(error.message).toBe("ClickHouse, which holds the request logs, cannot be reached. Try again shortly.");
    }
    expect(await admin.outcome("GET", "/logs")).toBe("503 unavailable");
    const key = { "x-quilr-log-export-key": first.exporter.token };
    expect(await api.outcome("GET", "/llmgateway/logs/export", undefined, key)).toBe("503 unavailable");

    const second = await site.start();
    await second.admin.edit(replacing("timeout: 30", "timeout: 45"));
    expect(await second.writer.outcome("POST", "/logs", during)).toBe("503 unavailable");
    site.gate.mode = "open";
    for (const { writer } of [first, second])
      await expect.poll(() => writer.outcome("POST", "/logs", during)).toBe("200");
    await expectExactly(second, [...before, ...during]);
    expect(first.output() + second.output()).not.toContain(new URL(site.gate.url).password);
  });
