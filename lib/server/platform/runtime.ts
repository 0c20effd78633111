import type { Pool } from "pg";
import type { Registry } from "prom-client";
import type { Services } from "@/lib/server/context";
import type { Keyring } from "./crypto/keyring";
import { databaseOn, type Database } from "./db/database";
import type { Signals } from "./db/signals";
import type { Watchdog } from "./db/watchdog";
import type { Settings } from "./settings";
import type { WorkerPool } from "./worker-pool";

export type Runtime = {
  pool: Pool;
  keyring: Keyring;
  settings: Settings;
  signals: Signals;
  watchdog: Watchdog;
  metrics: Registry;
  workers?: WorkerPool;
  /** The built agent. Only the launcher knows where it is installed. */
  agentFile: string;
};

// The launcher and each of Next's bundles hold their own copy of this module, so they meet on the global object.
const RUNTIME = Symbol.for("gatebook.runtime");
const shared = globalThis as { [RUNTIME]?: Runtime };

let database: Database | undefined;

/** The launcher's routes use its client. Next's bundle cannot, because Prisma tells its own classes by identity. */
export function provideRuntime(value: Runtime, db: Database): void {
  database = db;
  shared[RUNTIME] = value;
}

export function runtime(): Runtime {
  const value = shared[RUNTIME];
  if (!value)
    throw new Error("Gatebook must be started with `npm start` or `npm run dev`, not with Next's own commands.");
  return value;
}

export function services(): Services {
  const { pool, keyring, settings, workers } = runtime();
  database ??= databaseOn(pool);
  return { db: database, keyring, now: () => new Date(), settings, workers };
}
