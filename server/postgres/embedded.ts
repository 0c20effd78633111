import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync, rmSync } from "node:fs";
import net from "node:net";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { OperatorError } from "@/lib/domain/operator-error";
import { prepareDataFolder } from "@/server/data-folder";
import { PACKAGE_ROOT } from "@/server/package-root";
import { installBinaries } from "./binaries";
import {
  clusterFolder,
  connectionUrl,
  ensureCluster,
  IS_ROOT,
  launchIn,
  pidFile,
  probe,
  recordedServer,
} from "./cluster";
import { lockFolder } from "./folder-lock";

export type RunningPostgres = { url: string; stop: () => Promise<void> };

const POLL_MS = 50;
const TIMEOUT_MS = 60_000;
/** The process that had the folder may have been told to stop a moment ago. */
const HANDOVER_MS = 3000;
/** The backends of a killed server take a moment to notice and to let go of its shared memory. */
const LAUNCH_ATTEMPTS = 10;

async function waitFor<T>(attempt: () => Promise<T | undefined>, timeoutMs: number): Promise<T | undefined> {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(POLL_MS)) {
    const result = await attempt();
    if (result) return result;
  }
  return undefined;
}

export async function freePort(): Promise<number> {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** We hold the folder's lock, so any server on it is a leftover. A recorded pid is trusted only once that server answers. */
async function clearLeftovers(dataDir: string): Promise<void> {
  const isClear = await waitFor(async () => {
    const recorded = recordedServer(dataDir);
    const state = recorded ? await probe(connectionUrl(dataDir, recorded.port)) : "absent";
    if (recorded && state === "ready") process.kill(recorded.pid, "SIGINT");
    return state === "absent";
  }, TIMEOUT_MS);
  if (!isClear) throw new OperatorError(`An earlier Postgres on ${clusterFolder(dataDir)} does not stop.`);
  rmSync(pidFile(dataDir), { force: true });
}

async function launch(dataDir: string, postgres: string, logFile: string): Promise<RunningPostgres | undefined> {
  const port = await freePort();
  const { folder, options } = launchIn(clusterFolder(dataDir));
  // Statements and row details stay out of the log, since they would quote what users stored.
  const settings = [
    "listen_addresses=127.0.0.1",
    "unix_socket_directories=",
    "log_min_error_statement=panic",
    "log_error_verbosity=terse",
  ];
  const args = ["-D", folder, "-p", String(port), ...settings.flatMap((setting) => ["-c", setting])];
  const log = openSync(logFile, "w", 0o600);
  const script = path.join(PACKAGE_ROOT, "server", "postgres", "supervisor.mjs");
  // Detached, so that Ctrl-C reaches Gatebook alone, which finishes its requests before it stops Postgres.
  const supervisor = spawn(process.execPath, [script, JSON.stringify({ command: postgres, args, options })], {
    detached: true,
    stdio: ["pipe", log, log],
  });
  closeSync(log);
  const exited = once(supervisor, "exit");
  const stop = async (): Promise<void> => {
    supervisor.stdin?.destroy();
    await exited;
  };
  const url = connectionUrl(dataDir, port);
  const outcome = await waitFor(async () => {
    if (supervisor.exitCode !== null) return "failed";
    return (await probe(url)) === "ready" ? "ready" : undefined;
  }, TIMEOUT_MS);
  if (outcome === "ready") return { url, stop };
  await stop();
  return undefined;
}

async function startLocked(dataDir: string, unlock: () => void): Promise<RunningPostgres> {
  const binaries = installBinaries(dataDir, IS_ROOT);
  const logFile = path.join(dataDir, "postgres.log");
  ensureCluster(dataDir, binaries);
  for (let attempt = 0; attempt < LAUNCH_ATTEMPTS; attempt += 1) {
    await clearLeftovers(dataDir);
    const running = await launch(dataDir, binaries.postgres, logFile);
    if (running) return { url: running.url, stop: () => running.stop().then(unlock) };
  }
  throw new OperatorError(`The embedded Postgres did not start.\n${readFileSync(logFile, "utf8").trim()}`);
}

export async function startEmbedded(dataDir: string): Promise<RunningPostgres> {
  prepareDataFolder(dataDir);
  const unlock = await waitFor(() => lockFolder(dataDir), HANDOVER_MS);
  if (!unlock)
    throw new OperatorError(
      `Another Gatebook is using ${dataDir}. Stop it, or set GATEBOOK_DATA_DIR to another folder.`,
    );
  return startLocked(dataDir, unlock);
}

/** For commands that work whether or not Gatebook is serving: uses its Postgres, or starts one for the moment. */
export async function joinEmbedded(dataDir: string): Promise<RunningPostgres> {
  prepareDataFolder(dataDir);
  const running = await waitFor(async () => {
    const unlock = await lockFolder(dataDir);
    if (unlock) return startLocked(dataDir, unlock);
    const recorded = recordedServer(dataDir);
    const url = recorded && connectionUrl(dataDir, recorded.port);
    return url && (await probe(url)) === "ready" ? { url, stop: () => Promise.resolve() } : undefined;
  }, TIMEOUT_MS);
  if (!running) throw new OperatorError(`The Gatebook that is using ${dataDir} has no database running.`);
  return running;
}
