import { replacing } from "@/e2e/support/api";
import { expect, FIRST_ADMIN, shared, test } from "@/e2e/support/fixtures";
import { gatebook } from "@/e2e/support/gatebook";
import { LITELLM } from "@/e2e/support/samples";
import { newDatabase, onServer } from "@/testing/postgres";

const APPS = ["one", "two", "three", "four"];
const inSeconds = (seconds) => new Date(Date.now() + seconds * 1000).toISOString();

test("with two processes, and both killed in the middle of it, each scheduled change and its end happen once", async ({
  own,
}) => {
  const settings = { DATABASE_URL: await newDatabase(shared().databaseUrl), GATEBOOK_MASTER_KEY: shared().masterKey };
  const servers = await Promise.all([own.start({ ...settings, ...FIRST_ADMIN }), own.start(settings)]);
  const admin = await servers[0].api.signIn(FIRST_ADMIN.GATEBOOK_ADMIN_EMAIL);
  await admin.put("/policies/all", { when: "true", effect: "auto_approve", message: "Sample" });
  for (const app of APPS) await admin.addApp(LITELLM, "litellm", app);
  const change = await Promise.all(APPS.map((app) => admin.changed(replacing("timeout: 30", "timeout: 60"), app)));

  await onServer(settings.DATABASE_URL, async (pool) => {
    const times = { apply_at: inSeconds(4), revert_at: inSeconds(7) };
    const submit = (app, index) =>
      admin.post(`/apps/${app}/change-requests`, { ...change[index], ...times, title: "Timed" });
    await Promise.all(APPS.map(submit));
    const count = async (sql) => (await pool.query(sql)).rowCount;
    await expect.poll(() => count("SELECT 1 FROM versions WHERE number = 2"), { intervals: [20] }).toBeGreaterThan(0);

    // With the ledger locked, a process gets as far as writing its version, and the other waits for that app.
    const holder = await pool.connect();
    await holder.query("BEGIN; SELECT 1 FROM ledgers FOR UPDATE");
    const waiting = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
    await expect.poll(() => count(waiting)).toBe(2);
    await Promise.all(servers.map((server) => server.stop("SIGKILL")));
    await holder.query("ROLLBACK");
    holder.release();
  });

  const later = (await own.start(settings)).api.as(admin.token);
  await expect.poll(async () => (await later.get("/change-requests?timed=true")).items).toEqual([]);
  for (const app of APPS) {
    const { items } = await later.get(`/apps/${app}/versions`);
    expect(items.map(({ actor }) => actor.type)).toEqual(["schedule", "policy", "user"]);
    expect(await later.delivered(app)).toBe(LITELLM);
  }
  expect(await gatebook(["verify"], settings)).toMatchObject({ code: 0 });
});
