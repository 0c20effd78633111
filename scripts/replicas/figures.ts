import { execFileSync } from "node:child_process";
import os from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Receipt } from "@/lib/contracts/log-apis";
import { expectCount, median, perSecond } from "@/scripts/bench/measure";
import { configWriter } from "@/scripts/bench/writes";
import { addApp, addKey, liteLlmConfig, ndjson, sampleLog } from "@/scripts/harness/samples";
import type { Server } from "@/scripts/harness/servers";
import { failOver, type Way } from "./failover";
import { startPgBouncer } from "./pgbouncer";
import { startPair, startPostgres } from "./postgres";
import { inScene, type Scene } from "./scene";
import { startSite, timeWakeUp, type Site } from "./site";

const [SAVERS, SENDERS, BATCH] = [16, 4, 500];
const [WARM_UP_MS, TURN_MS, TURNS] = [4000, 2000, 3];
const [WAKE_UPS, POLL_MS, FAILOVERS] = [9, 3000, 3];

/** Each call returns how many things it did. */
type Lane = () => Promise<number>;
type SetUp = { name: string; site: Site };

const whole = (value: number): string => Math.round(value).toLocaleString("en");
const spread = (values: number[]): string =>
  `${whole(median(values))} (${whole(Math.min(...values))} to ${whole(Math.max(...values))})`;

function printTable(heads: string[], rows: string[][]): void {
  for (const cells of [heads, heads.map(() => "---"), ...rows]) console.log(`| ${cells.join(" | ")} |`);
  console.log();
}

async function saveLanes({ admin }: Site): Promise<Lane[]> {
  const writers = await Promise.all(Array.from({ length: SAVERS }, () => configWriter(admin)));
  return writers.map((write) => () => write().then(() => 1));
}

async function ingestLanes({ admin }: Site): Promise<Lane[]> {
  const { app } = await addApp(admin, "traffic", liteLlmConfig(2));
  const writer = admin.as(await addKey(admin, "logs:write", app));
  let serial = 0;
  return Array.from({ length: SENDERS }, () => async () => {
    const body = ndjson(Array.from({ length: BATCH }, () => sampleLog(serial++, Date.now())));
    return expectCount("Accepted rows", (await writer.json<Receipt>("POST", "/api/v1/logs", body)).accepted, BATCH);
  });
}

function rateOf(lanes: Lane[], milliseconds: number): Promise<number> {
  const end = performance.now() + milliseconds;
  let done = 0;
  async function repeat(lane: Lane): Promise<void> {
    while (performance.now() < end) await lane().then((count) => (done += count));
  }
  return perSecond(() => Promise.all(lanes.map(repeat)).then(() => done));
}

/** The set-ups take turns, so that whatever else the machine does falls on all of them. */
async function ratesOf(setUps: SetUp[], lanesOf: (site: Site) => Promise<Lane[]>): Promise<string[]> {
  const series = await Promise.all(
    setUps.map(async ({ site }) => ({ lanes: await lanesOf(site), rates: [] as number[] })),
  );
  for (const { lanes } of series) await rateOf(lanes, WARM_UP_MS);
  for (let turn = 0; turn < TURNS; turn++)
    for (const { lanes, rates } of series) rates.push(await rateOf(lanes, TURN_MS));
  return series.map(({ rates }) => spread(rates));
}

/** Each wake-up by polling ends at a poll, so growing pauses spread the saves over the time between two. */
async function wakeUps({ admin, servers }: Site, at: number, { isPolled = false } = {}): Promise<string> {
  const ends = { waiter: servers[at] as Server, saver: servers[1 - at] as Server };
  const pause = (turn: number): number => (isPolled ? ((turn + 0.5) / WAKE_UPS) * POLL_MS : 200);
  const times: number[] = [];
  await timeWakeUp(admin, ends, () => sleep(200));
  while (times.length < WAKE_UPS) times.push(await timeWakeUp(admin, ends, () => sleep(pause(times.length))));
  return spread(times);
}

async function measureSetUps(scene: Scene): Promise<void> {
  async function pooled(url: string): Promise<Site> {
    return startSite(scene, (await startPgBouncer(scene, url)).url, [{}, { GATEBOOK_DATABASE_LISTEN_URL: url }]);
  }
  const one = await startSite(scene, (await startPostgres(scene)).url, [{}]);
  const two = await startSite(scene, (await startPostgres(scene)).url, [{}, {}]);
  const bounced = await pooled((await startPostgres(scene)).url);
  const setUps = [
    { name: "One process", site: one },
    { name: "Two processes", site: two },
    { name: "Two, through PgBouncer", site: bounced },
    {
      name: "Two, through PgBouncer, with a synchronous standby",
      site: await pooled((await startPair(scene)).primary.url),
    },
  ];
  const [saves, rows] = [await ratesOf(setUps, saveLanes), await ratesOf(setUps, ingestLanes)];
  printTable(
    ["Set-up", "Saves a second", "Request logs a second"],
    setUps.map(({ name }, index) => [name, saves[index] ?? "", rows[index] ?? ""]),
  );
  printTable(
    ["The gateway's process connects", "Milliseconds from the save to the gateway"],
    [
      ["Directly", await wakeUps(two, 1)],
      ["Through PgBouncer, and listens directly", await wakeUps(bounced, 1)],
      ["Through PgBouncer alone", await wakeUps(bounced, 0, { isPolled: true })],
    ],
  );
}

async function measureFailovers(name: string, way: Way): Promise<string[]> {
  const [times, total] = [[] as number[], { acknowledged: 0, lost: 0 }];
  for (let seed = 1; seed <= FAILOVERS; seed++)
    await inScene(async (scene) => {
      const { recoveryMs, acknowledged, lost, check } = await failOver(scene, way, seed);
      times.push(recoveryMs);
      total.acknowledged += acknowledged;
      total.lost += lost;
      if (lost > 0) process.exitCode = 1;
      else await check();
    });
  return [name, spread(times), whole(total.acknowledged), whole(total.lost)];
}

const [pooler] = execFileSync(process.env.PGBOUNCER ?? "", ["--version"], { encoding: "utf8" }).split("\n");
console.log(`${os.availableParallelism()} cores (${os.cpus()[0]?.model}), Node ${process.version}, ${pooler}.`);
console.log("Each figure is a median, with the least and the most.\n");
await inScene(measureSetUps);
printTable(
  ["Connection", "Milliseconds from promotion to the first write", "Acknowledged writes and rows", "Lost"],
  [await measureFailovers("Direct", "direct"), await measureFailovers("Through PgBouncer", "pooler")],
);
