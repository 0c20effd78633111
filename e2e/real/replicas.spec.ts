import path from "node:path";
import { expect, test } from "@playwright/test";
import { getConfig, putConfig } from "@/lib/contracts/configs";
import { whileCallerWaits } from "@/lib/server/platform/db/cancellation";
import { isBehindPooler, openPool } from "@/lib/server/platform/db/database";
import { Signals } from "@/lib/server/platform/db/signals";
import { Watchdog } from "@/lib/server/platform/db/watchdog";
import { linkTo } from "@/scripts/faults/link";
import { addApp, liteLlmConfig, withTimeout } from "@/scripts/harness/samples";
import { databaseAt } from "@/scripts/harness/servers";
import { failOver } from "@/scripts/replicas/failover";
import { startPgBouncer } from "@/scripts/replicas/pgbouncer";
import { ask, finds, startPostgres } from "@/scripts/replicas/postgres";
import { inScene, until } from "@/scripts/replicas/scene";
import { startSite, timeWakeUp } from "@/scripts/replicas/site";

const IS_WAITING = "SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock'";

function poolIn(scene, url) {
  const pool = openPool(url);
  scene.atEnd(() => pool.end());
  return pool;
}

/** Returns the function that lets go. */
async function hold(scene, url, statement) {
  const pool = openPool(url);
  const client = await pool.connect();
  await client.query(`BEGIN; ${statement}`);
  scene.atEnd(() => (client.release(true), pool.end()));
  return () => client.query("ROLLBACK");
}

for (const way of ["direct", "pooler"])
  test(`two processes lose nothing when the standby is promoted under load: ${way}`, () =>
    inScene(async (scene) => {
      const { site, lost, check } = await failOver(scene, way, 1);
      expect(lost).toBe(0);
      expect(await check()).toMatch(/Verified \d+ versions/);
      const [one, other] = site.servers;
      await Promise.all(
        [
          { saver: one, waiter: other },
          { saver: other, waiter: one },
        ].map((ends) => timeWakeUp(site.admin, ends, () => site.admin.send("GET", "/api/health"))),
      );
    }));

test("through PgBouncer, a held lock gives 503 and changes nothing, and a backup is made and restored", () =>
  inScene(async (scene) => {
    const { url } = await startPostgres(scene);
    const spare = new URL(await databaseAt(url, "spare")).pathname;
    const pooler = await startPgBouncer(scene, url, { default_pool_size: 3 });
    const { admin, servers, command } = await startSite(scene, pooler.url, [{}]);
    const params = await addApp(admin, "chat", liteLlmConfig(2));
    const body = { base_version: 1, content: withTimeout((await admin.call(getConfig, { params })).content, 31) };

    // These wait for the real limit, and take every backend of the pooler meanwhile.
    const release = await hold(scene, url, "LOCK TABLE audit_events");
    const answers = await Promise.all([
      admin.send("PUT", "/api/v1/apps/chat/config", JSON.stringify(body)),
      ...["events", "event-counts"].map((list) => admin.send("GET", `/api/v1/${list}`)),
    ]);
    for (const { status, headers, text } of answers)
      expect([status, headers["retry-after"], text]).toEqual([503, "1", expect.stringContaining("for a lock")]);
    await release();
    expect((await admin.call(putConfig, { params, body })).version.number).toBe(2);

    const file = path.join(scene.folder, "all.backup");
    await command(["backup", file]);
    await expect(command(["restore", file])).rejects.toThrow("A Gatebook is using this database");
    await servers[0].stop();
    await expect(command(["restore", file])).rejects.toThrow("This instance has data");
    const elsewhere = { DATABASE_URL: Object.assign(new URL(pooler.url), { pathname: spare }).href };
    await command(["restore", file], elsewhere);
    expect(await command(["verify"], elsewhere)).toMatch(/2 versions/);
    expect(await ask(url, "SELECT FROM pg_locks WHERE locktype = 'advisory'")).toEqual([]);
  }));

test("through PgBouncer, a read is cancelled and nothing is left on a backend, and in session mode a listener hears", () =>
  inScene(async (scene) => {
    const { url } = await startPostgres(scene);
    const pool = poolIn(scene, (await startPgBouncer(scene, url, { default_pool_size: 1 })).url);
    const signals = new Signals(pool);
    scene.atEnd(() => signals.close());
    expect(await signals.watch([]).next(AbortSignal.timeout(60_000))).toBe(true);
    expect(isBehindPooler(pool)).toBe(true);
    expect(
      await ask(
        pool.options.connectionString,
        `SELECT current_setting('TimeZone') AS zone, current_setting('lock_timeout') AS wait,
           'gatebook' IN (SELECT pg_listening_channels()) AS listens`,
      ),
    ).toEqual([{ zone: "Asia/Kolkata", wait: "0", listens: false }]);

    await hold(scene, url, "SELECT pg_advisory_xact_lock(1)");
    const left = new AbortController();
    const read = whileCallerWaits(left.signal, () => pool.query("SELECT pg_advisory_xact_lock($1)", [1]));
    await until("the read waited", () => finds(url, IS_WAITING));
    left.abort();
    await expect(read).rejects.toMatchObject({ code: "57014" });

    const inSession = new Signals(poolIn(scene, (await startPgBouncer(scene, url, { pool_mode: "session" })).url));
    scene.atEnd(() => inSession.close());
    await until("it listened", () => finds(url, "SELECT FROM pg_stat_activity WHERE query = 'LISTEN gatebook'"));
  }));

test("a database that falls silent behind PgBouncer is noticed, and its calls are ended", () =>
  inScene(async (scene) => {
    const link = await linkTo((await startPostgres(scene)).url);
    scene.atEnd(link.close);
    const pool = poolIn(scene, (await startPgBouncer(scene, link.url)).url);
    await pool.query("SELECT 1");
    const watchdog = new Watchdog(pool);
    scene.atEnd(() => watchdog.stop());
    link.set("frozen");
    await expect(pool.query("SELECT 1")).rejects.toThrow("Connection terminated");
    expect(watchdog.outage).toBe("away");
    link.set("open");
    await until("it answered again", () => watchdog.outage === undefined);
  }));
