import http from "node:http";
import { replacing } from "@/e2e/support/api";
import { embeddedUrl, expect, FIRST_ADMIN, test } from "@/e2e/support/fixtures";
import { logOf } from "@/e2e/support/logs";
import { LITELLM } from "@/e2e/support/samples";
import { openPool } from "@/lib/server/platform/db/database";

// Housekeeping may wait for the same lock, to make a partition.
const WAITING = "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND query !~ '^(CREATE|ALTER)'";

test("a read ends in Postgres when its client leaves, a write is finished, and the log holds no fault or warning", async ({
  own,
}) => {
  const server = await own.start(FIRST_ADMIN);
  const admin = await server.api.signIn(FIRST_ADMIN.GATEBOOK_ADMIN_EMAIL);
  await admin.addApp(LITELLM);
  await admin.propose(replacing("timeout: 30", "timeout: 60"));
  const [reader, exporter] = [await admin.key(["logs:read"]), await admin.key(["logs:export"])];
  await (await admin.key(["logs:write"], "chat")).post("/logs", [logOf("one")]);
  const pool = openPool(embeddedUrl(own.settings.GATEBOOK_DATA_DIR));
  const holder = await pool.connect();
  const waiting = expect.poll(async () => (await pool.query(WAITING)).rowCount);
  // After an abort, fetch would open a spare connection, for which the server's stop then waits.
  async function callAndLeave({ token }, path, { method, body } = {}) {
    const headers = { authorization: `Bearer ${token}`, "x-quilr-log-export-key": token };
    const call = http.request(server.url + path, { method, headers, agent: false }).on("error", () => undefined);
    call.end(body);
    await waiting.toBeGreaterThan(0);
    call.destroy();
  }

  for (const [table, ...call] of [
    ["audit_events", admin, "/api/v1/events?search=needle"],
    ["audit_events", admin, "/api/v1/event-counts"],
    ["logs.requests", admin, "/api/v1/logs"],
    ["logs.requests", reader, "/api/request-logs/list", { method: "POST", body: "{}" }],
    ["logs.requests", exporter, "/llmgateway/logs/export"],
  ]) {
    await test.step(call[1], async () => {
      await holder.query(`BEGIN; LOCK TABLE ${table}`);
      await callAndLeave(...call)
        .then(() => waiting.toBe(0))
        .finally(() => holder.query("ROLLBACK"));
    });
  }

  await holder.query("BEGIN; LOCK TABLE audit_events");
  const body = JSON.stringify({ base_version: 1, content: LITELLM.replace("timeout: 30", "timeout: 45") });
  await callAndLeave(admin, "/api/v1/apps/chat/config", { method: "PUT", body }).finally(() => holder.release(true));
  await expect.poll(async () => (await admin.get("/apps/chat")).live_version).toBe(2);
  await pool.end();
  expect(server.output()).not.toMatch(/"level":"error"|Warning/);
});
