import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import fc from "fast-check";
import { openPool } from "@/lib/server/platform/db/database";
import { gatebookOn, signIn, startProgram } from "@/scripts/harness/servers";
import { startEmbedded } from "@/server/postgres/embedded";
import { checkAftermath } from "./aftermath";
import { linkTo } from "./link";
import { STRIKES, type Stage } from "./strikes";
import { Workload } from "./workload";

const WRITES_BETWEEN_STRIKES = 20;
const STRIKE_LIMIT_MS = 90_000;

const { values } = parseArgs({
  options: { seed: { type: "string", default: "1" }, rounds: { type: "string", default: "6" } },
});
const [seed, rounds] = [Number(values.seed), Number(values.rounds)];
if (!Number.isInteger(seed) || !(Number.isInteger(rounds) && rounds > 0))
  throw new Error("--seed and --rounds take whole numbers.");

/** Each round has every strike once. The seed fixes their order, their victims and the workload's steps, but not the timing. */
async function strikeAll(stage: Stage, load: Workload): Promise<void> {
  const all = Object.entries(STRIKES);
  const round = fc.tuple(fc.shuffledSubarray(all, { minLength: all.length }), fc.nat(1));
  for (const [strikes, victim] of fc.sample(round, { seed, numRuns: rounds })) {
    for (const [name, strike] of strikes) {
      const limit = setTimeout(() => {
        throw new Error(`It did not recover from: ${name}. The logs are in ${stage.dataDir}.`);
      }, STRIKE_LIMIT_MS);
      console.log(`${name}: ${await strike(stage, victim)}`);
      await load.progress(WRITES_BETWEEN_STRIKES);
      clearTimeout(limit);
    }
  }
}

const dataDir = mkdtempSync(path.join(os.tmpdir(), "gatebook-faults-"));
console.log(`Seed ${seed}. If this fails, the servers' log stays in ${dataDir}.`);
const postgres = await startEmbedded(dataDir);
const link = await linkTo(postgres.url);
const program = gatebookOn(link.url, randomBytes(32).toString("base64"), path.join(dataDir, "servers.log"));
// Both start on the empty database at once.
const servers = await Promise.all([startProgram(program), startProgram(program)]);
const admin = await signIn(servers[0].url);
const load = await Workload.start(
  admin,
  servers.map(({ url }) => url),
  seed,
);
await load.progress(WRITES_BETWEEN_STRIKES);
await strikeAll({ servers, program, link, dataDir, admin }, load);
await load.stop();
await Promise.all(servers.map((server) => server.stop()));

const pool = openPool(postgres.url);
await checkAftermath(pool, load);
execFileSync(process.execPath, [program.script[0] ?? "", "verify"], {
  env: { ...program.settings, NODE_ENV: "production", DATABASE_URL: postgres.url },
  stdio: "inherit",
});
console.log(`Calls that failed: ${[...load.failures].map(([outcome, count]) => `${count} × ${outcome}`).join(", ")}.`);
console.log(
  `Nothing was lost of what was acknowledged: ${Object.entries(load.acknowledged)
    .map(([kind, { length }]) => `${length} ${kind}`)
    .join(", ")}.`,
);
link.close();
await pool.end();
await postgres.stop();
rmSync(dataDir, { recursive: true });
