import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { databaseAt } from "@/scripts/harness/servers";
import { generatedSecret } from "@/server/data-folder";
import { startEmbedded } from "@/server/postgres/embedded";
import { clickhouse } from "./clickhouse";
import { events } from "./events";
import { logExport, logIngest } from "./logs";
import { peakMemory, type Result } from "./measure";
import { pages } from "./pages";
import { policies } from "./policies";
import { drawChart, TABLE_HEAD, tableRow } from "./report";
import { openSite, type Bench, type Site } from "./site";
import { stalls } from "./stalls";
import { startUnleash, UNLEASH } from "./unleash";
import { verify } from "./verify";
import { waiting } from "./waiting";
import { writes } from "./writes";

/** Those that only read come first, so that they see the data as it was seeded. */
const WORKS = [pages, events, logExport, verify, logIngest, writes, policies, waiting, stalls, clickhouse];
const [ROUNDS, MAX_MEGABYTES] = [3, 500];

const { values: options, positionals: chosen } = parseArgs({
  allowPositionals: true,
  options: {
    quick: { type: "boolean" },
    keep: { type: "string" },
    chart: { type: "string" },
    profile: { type: "string" },
  },
});
const unknown = chosen.find((name) => !WORKS.some((work) => work.name === name));
if (unknown)
  throw new Error(`There is no work called ${unknown}. Choose from ${WORKS.map(({ name }) => name).join(", ")}.`);
const works = WORKS.filter(({ name }) => chosen.length === 0 || chosen.includes(name));

async function measure(bench: Bench): Promise<Result[]> {
  const { site, small, peer } = bench;
  console.error("Seeding, which at full size takes some minutes…");
  // In order, because building an index for one work would hold up the saves of another.
  for (const work of works) await work.seed?.(bench);
  for (const { pool } of [site, small, peer]) await pool.query("VACUUM ANALYZE");
  console.log(
    `\n${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, Node ${process.version}, ${UNLEASH}\n\n${TABLE_HEAD}`,
  );
  const [results, peaks]: [Result[], string[]] = [[], []];
  let highest = 0;
  for (const { name, run } of works) {
    await site.pool.query("CHECKPOINT");
    const peak = await peakMemory(site.server, async () => {
      for (const result of await run(bench)) {
        results.push(result);
        console.log(tableRow(result));
      }
    });
    highest = Math.max(highest, peak);
    peaks.push(`${name} ${Math.round(peak)}`);
  }
  const memory: Result = {
    work: "Server memory at its peak",
    unit: "MB",
    ours: [highest],
    against: "the limit",
    theirs: [MAX_MEGABYTES],
    target: { kind: "at most", ratio: 1 },
  };
  console.log(`${tableRow(memory)}\n\nPeak memory in MB: ${peaks.join(", ")}.`);
  return [...results, memory];
}

const folder = path.resolve(options.keep ?? mkdtempSync(path.join(os.tmpdir(), "gatebook-bench-")));
const postgres = await startEmbedded(folder);
const masterKey = generatedSecret(path.join(folder, "master.key"), "base64");
const startSite = async (name: string, settings = {}, nodeFlags: string[] = []): Promise<Site> =>
  openSite(await databaseAt(postgres.url, name), masterKey, path.join(folder, `${name}.log`), nodeFlags, settings);
const site = await startSite("large", {}, options.profile ? ["--cpu-prof", `--cpu-prof-dir=${options.profile}`] : []);
const small = await startSite("small");
const peer = await startUnleash(await databaseAt(postgres.url, "unleash"), path.join(folder, "unleash.log"));
let isComplete = false;
try {
  const results = await measure({
    site,
    small,
    peer,
    rounds: ROUNDS,
    scale: options.quick ? 0.1 : 1,
    folder,
    startSite,
  });
  if (options.chart) writeFileSync(options.chart, drawChart(results));
  isComplete = true;
} finally {
  await Promise.all([site, small, peer].flatMap(({ server, pool }) => [server.stop(), pool.end()]));
  await postgres.stop();
  if (!isComplete) console.error(`The run failed. Its logs and data are kept in ${folder}.`);
  else if (!options.keep) rmSync(folder, { recursive: true });
}
