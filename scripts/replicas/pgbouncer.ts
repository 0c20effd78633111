import { mkdtempSync, readFileSync, rmSync, writeFileSync, chownSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { launchIn, IS_ROOT, probe } from "@/server/postgres/cluster";
import { freePort } from "@/server/postgres/embedded";
import { until, type Scene } from "./scene";

export type PgBouncer = { url: string; moveTo: (serverUrl: string) => void; log: () => string };

/** The program in PGBOUNCER, in transaction mode before that server. All else is at its default, unless `settings` has it. */
export async function startPgBouncer(
  scene: Scene,
  serverUrl: string,
  settings: Record<string, string | number> = {},
): Promise<PgBouncer> {
  const program = process.env.PGBOUNCER;
  if (!program) throw new Error("Set PGBOUNCER to the path of a pgbouncer program.");
  // It gives up root, and then has to read its files again, so they cannot be in the scene's folder.
  const folder = mkdtempSync(path.join(os.tmpdir(), "gatebook-pgbouncer-"));
  scene.atEnd(() => rmSync(folder, { recursive: true }));
  if (IS_ROOT) chownSync(folder, launchIn(folder).options.uid ?? 0, 0);
  const [config, users, port] = [path.join(folder, "pgbouncer.ini"), path.join(folder, "users.txt"), await freePort()];
  const { username, password } = new URL(serverUrl);
  writeFileSync(users, `"${username}" "${password}"\n`);
  const lines = Object.entries({
    listen_addr: "127.0.0.1",
    listen_port: port,
    unix_socket_dir: "",
    auth_type: "scram-sha-256",
    auth_file: users,
    pool_mode: "transaction",
    ...(IS_ROOT && { user: "nobody" }),
    ...settings,
  }).map(([name, value]) => `${name} = ${value}`);
  const pointAt = (url: string): void =>
    writeFileSync(
      config,
      ["[databases]", `* = host=127.0.0.1 port=${new URL(url).port}`, "[pgbouncer]", ...lines, ""].join("\n"),
    );
  pointAt(serverUrl);
  const name = `pgbouncer-${port}`;
  const child = scene.launch(name, [program, config], {}, "SIGKILL");
  const url = Object.assign(new URL(serverUrl), { port: String(port) }).href;
  await until("PgBouncer started", async () => (await probe(url)) === "ready");
  return {
    url,
    moveTo(next) {
      pointAt(next);
      child.kill("SIGHUP");
    },
    log: () => readFileSync(path.join(scene.folder, `${name}.log`), "utf8"),
  };
}
