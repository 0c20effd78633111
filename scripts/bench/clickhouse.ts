import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { millisecondsInDay } from "date-fns/constants";
import type { Receipt } from "@/lib/contracts/log-apis";
import type { TrafficBucket } from "@/lib/contracts/logs";
import { clickHouseAddress } from "@/lib/server/platform/clickhouse/address";
import { ClickHouse } from "@/lib/server/platform/clickhouse/connection";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { tableName } from "@/lib/server/request-logs/store/clickhouse/table";
import { partitionName, toDay, type DailyTable } from "@/lib/server/request-logs/store/partitions";
import { inLanes, type Client } from "@/scripts/harness/client";
import { addApp, addKey, liteLlmConfig, ndjson, sampleLog } from "@/scripts/harness/samples";
import { startClickHouse } from "@/scripts/neighbours.mjs";
import { PACKAGE_ROOT } from "@/server/package-root";
import { expectCount, inTurns, perSecond, timeWork, type Result } from "./measure";
import type { Bench, Site, Work } from "./site";

const { raw } = Prisma;

const [DAYS, BATCH, SENDERS, TEXT_LENGTH] = [30, 1000, 4, 80];
const YESTERDAY = Date.parse(toDay(Date.now())) - millisecondsInDay;

const BY_MODEL = { field: "model", value: "gpt-4.1" };
const BY_TEAM = { field: "metadata__team", value: "team-3" };

/** The other works' samples have a few dozen words and counted ids, which ClickHouse would shrink to almost nothing. */
function dayOfLogs(perDay: number): Buffer[] {
  const folder = path.join(PACKAGE_ROOT, "docs", "concepts");
  const prose = readdirSync(folder)
    .map((name) => readFileSync(path.join(folder, name), "utf8").replace(/[^A-Za-z,.]+/g, " "))
    .join(" ");
  const passage = (): string => prose.slice(Math.random() * (prose.length - TEXT_LENGTH)).slice(0, TEXT_LENGTH);
  function toLog(number: number): object {
    const log = sampleLog(number, YESTERDAY + (number * millisecondsInDay) / perDay) as { request: object };
    const payload = { request_text: passage(), response_text: passage() };
    return { ...log, request: { ...log.request, id: crypto.randomUUID() }, payload };
  }
  return Array.from({ length: perDay / BATCH }, (_, batch) =>
    ndjson(Array.from({ length: BATCH }, (_row, index) => toLog(batch * BATCH + index))),
  );
}

async function ingestRate({ admin }: Site, bodies: Buffer[]): Promise<number> {
  const { app } = await addApp(admin, "month", liteLlmConfig(2));
  const writer = admin.as(await addKey(admin, "logs:write", app));
  const send = async (index: number): Promise<number> =>
    expectCount("Accepted rows", (await writer.json<Receipt>("POST", "/api/v1/logs", bodies[index])).accepted, BATCH);
  return perSecond(() => inLanes(SENDERS, bodies.length, send).then(() => bodies.length * BATCH));
}

/** Copies yesterday's partition to each earlier day. Leaving out the write-ahead log changes neither its size nor a read. */
async function repeatInPostgres({ pool }: Site, table: DailyTable, perDay: number): Promise<void> {
  const source = partitionName(table, toDay(YESTERDAY));
  const { fields } = await pool.query(`SELECT * FROM ${source} LIMIT 0`);
  await inLanes(2, DAYS - 1, async (index) => {
    const [days, start] = [index + 1, YESTERDAY - (index + 1) * millisecondsInDay];
    const moved: Record<string, string> = { ts: `ts - interval '${days} days'`, entry: `entry + ${days * perDay}` };
    const target = partitionName(table, toDay(start));
    await pool.query(`CREATE UNLOGGED TABLE ${target} (LIKE logs.${table});
      INSERT INTO ${target} SELECT ${fields.map(({ name }) => moved[name] ?? name).join()} FROM ${source};
      ALTER TABLE logs.${table} ATTACH PARTITION ${target} FOR VALUES FROM ('${toDay(start)}') TO ('${toDay(start + millisecondsInDay)}')`);
    await pool.query(`VACUUM ANALYZE ${target}`);
  });
}

async function repeatInClickHouse(site: Site, clickhouse: ClickHouse, perDay: number): Promise<void> {
  const table = tableName(clickhouse.options);
  await repeatInPostgres(site, "request_keys", perDay);
  await site.pool.query("UPDATE logs.writers SET last_entry = $1", [DAYS * perDay]);
  for (let days = 1; days < DAYS; days++)
    await clickhouse.command(
      raw(`INSERT INTO ${table} SELECT * REPLACE (time - ${days * millisecondsInDay} AS time, entry + ${days * perDay} AS entry)
        FROM (SELECT * FROM ${table} WHERE time >= ${YESTERDAY})`),
    );
}

async function postgresBytes({ pool }: Site, table: DailyTable): Promise<number> {
  const { rows } = await pool.query<{ bytes: number }>(
    `SELECT sum(pg_total_relation_size(relid))::float8 AS bytes FROM pg_partition_tree('logs.${table}')`,
  );
  return rows[0]?.bytes ?? NaN;
}

async function compare({ rounds, scale }: Bench, ours: Site, theirs: Site, clickhouse: ClickHouse): Promise<Result[]> {
  const perDay = Math.ceil((10_000_000 * scale) / DAYS / BATCH) * BATCH;
  const bodies = dayOfLogs(perDay);
  const rates = [await ingestRate(ours, bodies), await ingestRate(theirs, bodies)].map(Math.round);
  console.error(
    `The first day came in at ${rates[0]} rows a second with ClickHouse, and at ${rates[1]} with Postgres.`,
  );
  await Promise.all([repeatInClickHouse(ours, clickhouse, perDay), repeatInPostgres(theirs, "requests", perDay)]);
  const [parts] = await clickhouse.query<{ bytes: number }>(
    Prisma.sql`SELECT sum(bytes_on_disk) AS bytes FROM system.parts WHERE active AND database = ${clickhouse.options.database}`,
  );
  const from = new Date(YESTERDAY - (DAYS - 1) * millisecondsInDay).toISOString();

  /** `ask` returns a number of requests, on which the two have to agree. */
  async function timed(work: string, ask: (site: Site) => Promise<number>): Promise<Result> {
    const counts = new Set<number>();
    const turn = (site: Site) => () => timeWork(async () => counts.add(await ask(site)));
    const times = await inTurns(rounds, turn(ours), turn(theirs));
    expectCount("Different answers", counts.size, 1);
    expectCount("Empty answers", Number(counts.has(0)), 0);
    return { work, unit: "ms", against: "Postgres", target: { kind: "faster", ratio: 10 }, ...times };
  }
  const readers = new Map<Site, Client>();
  for (const site of [ours, theirs]) readers.set(site, site.admin.as(await addKey(site.admin, "logs:read")));
  return [
    {
      work: "ClickHouse: disk for a request log, with its key",
      unit: "B",
      ours: [((parts?.bytes ?? NaN) + (await postgresBytes(ours, "request_keys"))) / (DAYS * perDay)],
      against: "Postgres",
      theirs: [(await postgresBytes(theirs, "requests")) / (DAYS * perDay)],
      target: { kind: "at most", ratio: 0.2 },
    },
    await timed("ClickHouse: a 30-day filter, with its count", async (site) => {
      const list = `/api/request-logs/list/?start_time=${from}&${BY_TEAM.field}=${BY_TEAM.value}`;
      return (await readers.get(site)?.json<{ count: number }>("GET", list))?.count ?? NaN;
    }),
    await timed("ClickHouse: a 30-day chart of one model", async ({ admin }) => {
      const chart = `/api/v1/traffic?from=${from}&where=${encodeURIComponent(JSON.stringify([BY_MODEL]))}`;
      const { buckets } = await admin.json<{ buckets: TrafficBucket[] }>("GET", chart);
      return buckets.reduce((sum, { requests }) => sum + requests, 0);
    }),
  ];
}

async function run(bench: Bench): Promise<Result[]> {
  const name = `month_${Date.now()}`;
  const engine = await startClickHouse(path.join(bench.folder, "clickhouse"));
  const url = Object.assign(new URL(engine.url), { pathname: name }).href;
  const clickhouse = new ClickHouse(clickHouseAddress.parse(url));
  const kept = { GATEBOOK_LOG_RETENTION_DAYS: String(DAYS + 2) };
  const ours = await bench.startSite(`${name}_keys`, { ...kept, GATEBOOK_CLICKHOUSE_URL: url });
  const theirs = await bench.startSite(name, kept);
  try {
    return await compare(bench, ours, theirs, clickhouse);
  } finally {
    await Promise.all([ours, theirs].flatMap(({ server, pool }) => [server.stop(), pool.end()]));
    for (const database of [name, `${name}_keys`]) await bench.site.pool.query(`DROP DATABASE ${database} (FORCE)`);
    await clickhouse.command(raw(`DROP DATABASE IF EXISTS ${name} SYNC`));
    await Promise.all([clickhouse.close(), engine.stop()]);
  }
}

export const clickhouse: Work = { name: "clickhouse", run };
