import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import envPaths from "env-paths";
import { openPool, POOL_SIZE } from "@/lib/server/platform/db/database";
import { Client } from "@/scripts/harness/client";
import { startProgram } from "@/scripts/harness/servers";
import type { Peer } from "./site";

export const UNLEASH = "unleash-server@7.5.1";

/** It is no dependency of Gatebook, so it goes into the user's cache folder on first use. */
function install(): string {
  const folder = path.join(envPaths("gatebook", { suffix: "" }).cache, "unleash");
  const script = path.join(folder, "node_modules", "unleash-server", "dist", "server.js");
  if (existsSync(script)) return script;
  console.error(`Installing ${UNLEASH} into ${folder}…`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, "package.json"), '{"private": true}');
  execFileSync("npm", ["install", "--prefix", folder, "--ignore-scripts", "--loglevel=error", UNLEASH], {
    stdio: "inherit",
  });
  return script;
}

export async function startUnleash(databaseUrl: string, logFile: string): Promise<Peer> {
  const pool = openPool(databaseUrl);
  // It takes a first token only while it has none.
  const stored = await pool.query<{ secret: string }>("SELECT secret FROM api_tokens").catch(() => undefined);
  const token = stored?.rows[0]?.secret ?? `*:*.${randomBytes(16).toString("hex")}`;
  const settings = {
    DATABASE_URL: databaseUrl,
    DATABASE_SSL: "false",
    DATABASE_POOL_MAX: String(POOL_SIZE),
    HTTP_HOST: "127.0.0.1",
    CHECK_VERSION: "false",
    SEND_TELEMETRY: "false",
    INIT_ADMIN_API_TOKENS: token,
  };
  const server = await startProgram({ script: [install()], health: "/health", settings, logFile });
  return { server, pool, admin: new Client(server.url, { authorization: token }) };
}
