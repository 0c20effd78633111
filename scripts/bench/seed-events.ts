import { randomUUID } from "node:crypto";
import { appendEvents, auditLedger, type Entry, type NewEvent } from "@/lib/server/audit/append-event";
import { readHead } from "@/lib/server/audit/ledger/tree-store";
import type { Acting } from "@/lib/server/context";
import type { Peer, Site } from "./site";

export const RARE_WORD = "zanzibar";

const BATCH = 1000;
const PEER_EVENT = "feature-strategy-update";
const [APPS, PEOPLE] = [50, 200];

/** Appends events through the real path. One in 100,000 holds the rare word. */
async function appendSamples(acting: Acting, count: number): Promise<void> {
  const apps = Array.from({ length: APPS }, (_, index) => ({ id: randomUUID(), name: `app-${index}` }));
  const actors = Array.from({ length: PEOPLE }, (_, index) => ({
    type: "user" as const,
    id: randomUUID(),
    name: `Sample ${index}`,
    email: `sample-${index}@example.com`,
  }));

  function sampleEntry(number: number): Entry {
    const app = apps[number % APPS] ?? { id: "", name: "" };
    const gateway = number % 100_000 === 500 ? RARE_WORD : `edge-${number % 977}`;
    const events: NewEvent[] = [
      { name: "config.delivered", target: app, app, details: { version: number, secrets: 3 } },
      { name: "app.updated", target: app, app, details: { name: { from: app.name, to: gateway } } },
      { name: "gateway.reported", target: app, app, details: { gateway, version: number, reload: "ok" } },
    ];
    const denial: NewEvent = {
      name: "access.denied",
      target: app,
      details: { route: "GET /api/v1/users" },
      reason: { code: "forbidden", message: "Only an admin can do this." },
    };
    const origin = {
      method: number % 3 ? "PUT" : "GET",
      path: `/api/v1/apps/${app.name}/config`,
      address: `203.0.113.${number % 250}`,
      userAgent: "gatebook-bench",
      baseUrl: "",
      startedAt: performance.now(),
    };
    const event = gateway === RARE_WORD ? events[2] : number % 97 === 0 ? denial : events[number % 3];
    return {
      acting: { ...acting, origin, actor: actors[number % PEOPLE] ?? acting.actor },
      event: event ?? denial,
    };
  }
  for (let done = 0; done < count; done += BATCH) {
    const entries = Array.from({ length: Math.min(BATCH, count - done) }, (_, index) => sampleEntry(done + index));
    await acting.db.$transaction((tx) => appendEvents(tx, entries));
  }
}

export async function seedEvents({ pool, acting }: Site, count: number): Promise<void> {
  if ((await readHead(acting.db, auditLedger(acting.tenantId))).tree.size >= count) return;
  // Building the text indexes afterwards is several times quicker than filling them row by row.
  const { rows: indexes } = await pool.query<{ indexname: string; indexdef: string }>(
    "SELECT indexname, indexdef FROM pg_indexes WHERE tablename = 'audit_events' AND indexdef LIKE '%USING gin%'",
  );
  for (const { indexname } of indexes) await pool.query(`DROP INDEX "${indexname}"`);
  await appendSamples(acting, count);
  for (const { indexdef } of indexes) await pool.query(`SET maintenance_work_mem = '512MB'; ${indexdef}`);
}

/** Unleash has no way to add events in bulk, so they go into its table. Its API serves each as about 1 KB, like Gatebook's. */
export async function seedPeerEvents({ pool }: Peer, count: number): Promise<void> {
  const { rows } = await pool.query<{ stored: number }>("SELECT count(*)::int AS stored FROM events WHERE type = $1", [
    PEER_EVENT,
  ]);
  // Its trigger updates one counter for each event, which takes quadratic time within a transaction.
  for (let done = rows[0]?.stored ?? 0; done < count; done += BATCH) {
    await pool.query(
      `INSERT INTO events (type, created_by, created_by_user_id, feature_name, project, environment, announced, tags, data, pre_data)
       SELECT $1, 'sample-' || n % $4 || '@example.com', n % $4, 'app-' || n % $5, 'default', 'development', true, '[]', data, data
       FROM generate_series($2::int, $3::int) AS n, json_build_object(
         'id', md5(n::text), 'name', 'default', 'gateway', CASE WHEN n % 100000 = 500 THEN $6 ELSE 'edge-' || n % 977 END,
         'parameters', json_build_object('note', repeat('sample text ', 20))
       ) AS data`,
      [PEER_EVENT, done + 1, Math.min(done + BATCH, count), PEOPLE, APPS, RARE_WORD],
    );
  }
}
