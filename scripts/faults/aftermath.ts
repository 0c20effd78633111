import { strict as assert } from "node:assert";
import type { Pool } from "pg";
import { databaseOn } from "@/lib/server/platform/db/database";
import type { Workload } from "./workload";

/** A conflict, the database being away, and a server that is gone. Anything else, a 500 above all, is a fault. */
const EXPECTED_FAILURES = ["409", "503", "ECONNREFUSED", "ECONNRESET", "EPIPE"];

/** Names what a server had acknowledged and the database does not hold. */
export async function findLost(pool: Pool, { acknowledged }: Workload): Promise<string[]> {
  const { rows } = await pool.query<{ name: string }>(`
    SELECT format('v%s of %s as %s', number, name, content_hash) AS name FROM versions JOIN apps ON apps.id = app_id
    UNION ALL SELECT 'request ' || id FROM change_requests
    UNION ALL SELECT format('approval of %s as v%s', id, applied_version) FROM change_requests
    UNION ALL SELECT 'log ' || unique_id FROM logs.requests`);
  const stored = new Set(rows.map(({ name }) => name));
  return [
    ...acknowledged.versions.map(({ app, number, hash }) => `v${number} of ${app} as ${hash}`),
    ...acknowledged.requests.map((id) => `request ${id}`),
    ...acknowledged.approvals.map(({ id, version }) => `approval of ${id} as v${version ?? ""}`),
    ...acknowledged.logs.map((id) => `log ${id}`),
  ].filter((name) => !stored.has(name));
}

/** Compares the database with what the servers had acknowledged, and throws at the first difference. */
export async function checkAftermath(pool: Pool, load: Workload): Promise<void> {
  const { acknowledged, failures } = load;
  const db = databaseOn(pool);
  assert.deepEqual(
    [...failures.keys()].filter((outcome) => !EXPECTED_FAILURES.includes(outcome)),
    [],
    "Calls failed in an unexpected way",
  );

  assert.deepEqual(await findLost(pool, load), [], "Acknowledged writes were lost");

  const apps = await db.app.findMany({ include: { versions: { orderBy: { number: "asc" } } } });
  for (const { name, liveVersion, versions } of apps) {
    assert.deepEqual(
      versions.map(({ number }) => number),
      Array.from({ length: liveVersion }, (_, index) => index + 1),
      `The versions of ${name} have a gap`,
    );
  }

  const requests = new Map((await db.changeRequest.findMany()).map((request) => [request.id, request]));
  const versions = apps.flatMap((app) => app.versions);
  assert.equal(
    new Set(acknowledged.approvals.map(({ id }) => id)).size,
    acknowledged.approvals.length,
    "An approval won twice",
  );
  for (const { id, appliedVersion } of requests.values()) {
    const applied = versions.filter(({ changeRequestId }) => changeRequestId === id).map(({ number }) => number);
    assert.deepEqual(
      applied,
      appliedVersion === null ? [] : [appliedVersion],
      `The request ${id} was applied twice, or in part`,
    );
  }

  const { rows: logs } = await pool.query<{ id: string; entry: number }>(
    "SELECT unique_id AS id, entry::int FROM logs.requests ORDER BY 2",
  );
  const stored = new Set(logs.map(({ id }) => id));
  assert.equal(stored.size, logs.length, "A request log was stored twice");
  assert(
    logs.every(({ entry }, index) => entry === index + 1),
    "The request logs' numbers have a gap",
  );
}
