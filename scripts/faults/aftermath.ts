import { strict as assert } from "node:assert";
import type { Pool } from "pg";
import { databaseOn } from "@/lib/server/platform/db/database";
import type { Workload } from "./workload";

/** A conflict, the database being away, and a server that is gone. Anything else, a 500 above all, is a fault. */
const EXPECTED_FAILURES = ["409", "503", "ECONNREFUSED", "ECONNRESET", "EPIPE"];

/** Compares the database with what the servers had acknowledged, and throws at the first difference. */
export async function checkAftermath(pool: Pool, { acknowledged, failures }: Workload): Promise<void> {
  const db = databaseOn(pool);
  assert.deepEqual(
    [...failures.keys()].filter((outcome) => !EXPECTED_FAILURES.includes(outcome)),
    [],
    "Calls failed in an unexpected way",
  );

  const apps = await db.app.findMany({ include: { versions: { orderBy: { number: "asc" } } } });
  for (const { name, liveVersion, versions } of apps) {
    assert.deepEqual(
      versions.map(({ number }) => number),
      Array.from({ length: liveVersion }, (_, index) => index + 1),
      `The versions of ${name} have a gap`,
    );
    for (const { number, hash } of acknowledged.versions.filter(({ app }) => app === name))
      assert.equal(versions[number - 1]?.contentHash, hash, `v${number} of ${name} was lost`);
  }

  const requests = new Map((await db.changeRequest.findMany()).map((request) => [request.id, request]));
  const versions = apps.flatMap((app) => app.versions);
  for (const id of acknowledged.requests) assert(requests.has(id), `The request ${id} was lost`);
  for (const { id, version } of acknowledged.approvals)
    assert.equal(requests.get(id)?.appliedVersion, version, `The approval of ${id} was lost`);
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
  assert.deepEqual(
    acknowledged.logs.filter((id) => !stored.has(id)),
    [],
    "Request logs were lost",
  );
  assert.equal(stored.size, logs.length, "A request log was stored twice");
  assert(
    logs.every(({ entry }, index) => entry === index + 1),
    "The request logs' numbers have a gap",
  );
}
