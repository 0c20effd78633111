import type { Pool } from "pg";
import type { Registry } from "prom-client";
import type { Services } from "@/lib/server/context";
import { ClickHouse } from "./clickhouse/connection";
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

type Clients = { db: Database; clickhouse?: ClickHouse };

let clients: Clients | undefined;

/** The launcher's routes use its clients. Next's bundle cannot, because queries and errors are told by their classes. */
export function provideRuntime(value: Runtime, { db, clickhouse }: Clients): void {
  clients = { db, clickhouse };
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
  clients ??= { db: databaseOn(pool), clickhouse: settings.clickhouse && new ClickHouse(settings.clickhouse) };
  return { ...clients, keyring, now: () => new Date(), settings, workers };
}
