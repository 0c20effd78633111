import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createToken } from "@/lib/contracts/accounts";
import { createUser } from "@/lib/contracts/people";
import type { Role } from "@/lib/domain/access/principal";
import { openPool } from "@/lib/server/platform/db/database";
import { PACKAGE_ROOT } from "@/server/package-root";
import { freePort } from "@/server/postgres/embedded";
import { Client } from "./client";

export type Server = { url: string; pid: number; stop: (signal?: NodeJS.Signals) => Promise<number | null> };
export type Program = { script: string[]; health: string; settings: Record<string, string>; logFile: string };

const [ADMIN, PASSWORD] = ["admin@example.com", "sample-password"];
const ALLOCATOR = ["MALLOC_TRIM_THRESHOLD_", "MALLOC_MMAP_THRESHOLD_"];

/** Starts a Node program on loopback. It inherits no settings, so it cannot be led to a real instance. */
export async function startProgram({ script, health, settings, logFile }: Program, port?: number): Promise<Server> {
  const listensOn = String(port ?? (await freePort()));
  const log = openSync(logFile, "a");
  const child = spawn(process.execPath, script, {
    env: { NODE_ENV: "production", PORT: listensOn, HTTP_PORT: listensOn, ...settings },
    stdio: ["ignore", log, log],
  });
  closeSync(log);
  const kill = (): boolean => child.kill("SIGKILL");
  process.setMaxListeners(0).once("exit", kill);
  const exited = once(child, "exit").finally(() => process.off("exit", kill)) as Promise<[number | null]>;
  const url = `http://127.0.0.1:${listensOn}`;
  while ((await new Client(url).send("GET", health).catch(() => undefined))?.status !== 200) {
    if (child.exitCode !== null)
      throw new Error(`${script[0]} did not start:\n${readFileSync(logFile, "utf8").slice(-2000)}`);
    await sleep(100);
  }
  return {
    url,
    pid: child.pid ?? 0,
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      return (await exited)[0];
    },
  };
}

export function gatebookOn(databaseUrl: string, masterKey: string, logFile: string): Program {
  return {
    script: [path.join(PACKAGE_ROOT, "dist", "gatebook.js"), "start"],
    health: "/api/health",
    logFile,
    settings: {
      ...Object.fromEntries(ALLOCATOR.flatMap((name) => (process.env[name] ? [[name, process.env[name]]] : []))),
      DATABASE_URL: databaseUrl,
      GATEBOOK_ROUTER: process.env.GATEBOOK_ROUTER ?? "own",
      GATEBOOK_MASTER_KEY: masterKey,
      GATEBOOK_ADMIN_EMAIL: ADMIN,
      GATEBOOK_ADMIN_PASSWORD: PASSWORD,
    },
  };
}

export async function signIn(url: string, email = ADMIN): Promise<Client> {
  const nobody = new Client(url);
  return nobody.as((await nobody.call(createToken, { body: { email, password: PASSWORD } })).token);
}

export async function addPerson(admin: Client, role: Role): Promise<Client> {
  const email = `${role}-${Date.now()}@example.com`;
  await admin.call(createUser, { body: { email, name: `Sample ${role}`, role, password: PASSWORD } });
  return signIn(admin.url, email);
}

/** The address of a database on that server, which is made unless it is there. */
export async function databaseAt(serverUrl: string, name: string): Promise<string> {
  const pool = openPool(serverUrl);
  const { rowCount } = await pool.query("SELECT 1 FROM pg_database WHERE datname = $1", [name]);
  if (!rowCount) await pool.query(`CREATE DATABASE ${name}`);
  await pool.end();
  return Object.assign(new URL(serverUrl), { pathname: name }).href;
}
