import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, writeFileSync } from "node:fs";
import path from "node:path";
import pg from "pg";
import { linkTo, type Link } from "@/scripts/faults/link";
import { installBinaries } from "@/server/postgres/binaries";
import { clusterFolder, connectionUrl, ensureCluster, IS_ROOT, launchIn, probe } from "@/server/postgres/cluster";
import { freePort } from "@/server/postgres/embedded";
import { until, type Scene } from "./scene";

export type Postgres = { url: string; kill: () => void };
export type Pair = { primary: Postgres; standby: Postgres; replication?: Link };

/** It takes a standby too, which Gatebook's own pool refuses. */
export async function ask(url: string, statement: string): Promise<object[]> {
  const client = new pg.Client(url).on("error", () => undefined);
  await client.connect();
  return (await client.query<object>(statement).finally(() => client.end())).rows;
}

export const finds = async (url: string, select: string): Promise<boolean> => (await ask(url, select)).length > 0;

function makeCluster(scene: Scene): string {
  const dataDir = mkdtempSync(path.join(scene.folder, "postgres-"));
  ensureCluster(dataDir, installBinaries(scene.folder, IS_ROOT));
  appendFileSync(path.join(clusterFolder(dataDir), "pg_hba.conf"), "host replication all 127.0.0.1/32 scram-sha-256\n");
  return dataDir;
}

/** Unlike the embedded one, nothing starts it again when it dies. Its time zone is not the one that Gatebook needs. */
async function run(scene: Scene, dataDir: string, settings: string[]): Promise<Postgres> {
  const [port, { folder, options }] = [await freePort(), launchIn(clusterFolder(dataDir))];
  const all = [`port=${port}`, "listen_addresses=127.0.0.1", "unix_socket_directories=", "timezone=Asia/Kolkata"];
  const program = installBinaries(scene.folder, IS_ROOT).postgres;
  const command = [program, "-D", folder, ...[...all, ...settings].flatMap((setting) => ["-c", setting])];
  const postmaster = scene.launch(path.basename(dataDir), command, options, "SIGQUIT");
  const url = connectionUrl(dataDir, port);
  await until("Postgres started", async () => (await probe(url)) === "ready");
  /** As when its machine fails, no backend has time for a last word. */
  function kill(): void {
    postmaster.kill("SIGSTOP");
    const children = execFileSync("pgrep", ["-P", String(postmaster.pid)], { encoding: "utf8" });
    for (const pid of children.trim().split("\n")) process.kill(Number(pid), "SIGKILL");
    postmaster.kill("SIGKILL");
  }
  return { url, kill };
}

export function startPostgres(scene: Scene): Promise<Postgres> {
  return run(scene, makeCluster(scene), []);
}

/** A primary with a synchronous standby. With `isBreakable`, the standby follows it over a link that can be frozen. */
export async function startPair(scene: Scene, { isBreakable = false } = {}): Promise<Pair> {
  const dataDir = makeCluster(scene);
  // The copy of a stopped cluster is a base backup.
  const copy = `${dataDir}-standby`;
  execFileSync("cp", ["-Rp", dataDir, copy]);
  writeFileSync(path.join(clusterFolder(copy), "standby.signal"), "");
  const primary = await run(scene, dataDir, ["synchronous_standby_names=*"]);
  const replication = isBreakable ? await linkTo(primary.url) : undefined;
  scene.atEnd(() => replication?.close());
  appendFileSync(
    path.join(clusterFolder(copy), "postgresql.conf"),
    `primary_conninfo = '${replication?.url ?? primary.url}'\n`,
  );
  const standby = await run(scene, copy, []);
  await until("the standby became synchronous", () =>
    finds(primary.url, "SELECT FROM pg_stat_replication WHERE sync_state = 'sync'"),
  );
  return { primary, standby, replication };
}
