import { spawnSync } from "node:child_process";
import { chownSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import pg from "pg";
import { OperatorError } from "@/lib/domain/operator-error";
import { generatedSecret } from "@/server/data-folder";
import type { Binaries } from "./binaries";

const SUPERUSER = "gatebook";
const NOBODY = 65534;

export const IS_ROOT = process.getuid?.() === 0;

/** How a Postgres program is run on a folder, and the path by which it knows that folder. */
export type Launch = { folder: string; options: { cwd: string; uid?: number; gid?: number } };

export function launchIn(folder: string): Launch {
  if (!IS_ROOT) return { folder, options: { cwd: folder } };
  // The folders above may be closed to the unprivileged user. This link leads into the working folder without passing them.
  return {
    folder: process.platform === "linux" ? "/proc/self/cwd" : folder,
    options: { cwd: folder, uid: NOBODY, gid: NOBODY },
  };
}

export function clusterFolder(dataDir: string): string {
  return path.join(dataDir, "postgres");
}

function readPassword(dataDir: string): string {
  return generatedSecret(path.join(dataDir, "postgres.password"), "hex");
}

export function connectionUrl(dataDir: string, port: number): string {
  return `postgresql://${SUPERUSER}:${readPassword(dataDir)}@127.0.0.1:${port}/postgres`;
}

/** Builds the cluster beside its final place and then renames it, so that an interrupted first start leaves nothing half made. */
export function ensureCluster(dataDir: string, { initdb, postgres }: Binaries): void {
  const cluster = clusterFolder(dataDir);
  if (existsSync(cluster)) {
    if (IS_ROOT && statSync(cluster).uid !== NOBODY) {
      throw new OperatorError(`${cluster} belongs to another user. Start Gatebook as that user.`);
    }
    return;
  }
  const draft = `${cluster}.new`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { mode: 0o700 });
  if (IS_ROOT) chownSync(draft, NOBODY, NOBODY);

  const { folder, options } = launchIn(draft);
  function run(program: string, args: string[], input?: string): void {
    const { status, error, stderr } = spawnSync(program, args, { ...options, input, encoding: "utf8" });
    if (status !== 0) throw new OperatorError(`Could not create the embedded database.\n${error?.message ?? stderr}`);
  }
  const locale = ["--encoding=UTF8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"];
  run(initdb, ["--pgdata", folder, `--username=${SUPERUSER}`, "--auth=trust", ...locale]);
  // initdb takes a password only from a file, which the unprivileged user could not reach. Nothing is listening yet.
  const setPassword = `ALTER ROLE ${SUPERUSER} PASSWORD '${readPassword(dataDir)}'\n`;
  run(
    postgres,
    ["--single", "-D", folder, "-c", "exit_on_error=on", "-c", "log_min_error_statement=panic", "postgres"],
    setPassword,
  );
  writeFileSync(path.join(draft, "pg_hba.conf"), "host all all 127.0.0.1/32 scram-sha-256\n");
  renameSync(draft, cluster);
}

export function pidFile(dataDir: string): string {
  return path.join(clusterFolder(dataDir), "postmaster.pid");
}

/** The process and port that Postgres last recorded. They may be long gone, or belong to something else by now. */
export function recordedServer(dataDir: string): { pid: number; port: number } | undefined {
  try {
    const [pid = 0, , , port = 0] = readFileSync(pidFile(dataDir), "utf8").split("\n").map(Number);
    return pid > 0 && port > 0 ? { pid, port } : undefined;
  } catch {
    return undefined;
  }
}

/** `busy` is a server that is starting up or shutting down. Only this folder's server knows its password. */
export async function probe(url: string): Promise<"ready" | "busy" | "absent"> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 2000 }).on("error", () => undefined);
  try {
    await client.connect();
    return "ready";
  } catch (error) {
    return error instanceof pg.DatabaseError && error.code?.startsWith("57P") ? "busy" : "absent";
  } finally {
    await client.end();
  }
}
