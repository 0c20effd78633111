import type { Pool } from "pg";
import type { Services } from "@/lib/server/context";
import { openKeyring } from "@/lib/server/crypto/keyring";
import { databaseOn, openPool } from "@/lib/server/db/database";
import { OperatorError } from "@/lib/server/operator-error";
import type { Settings } from "@/lib/server/settings";
import { readMasterKey } from "./data-folder";
import { migrate } from "./migrate";
import type { RunningPostgres } from "./postgres/embedded";

/** A migrated database with its keyring open. */
export type Instance = { pool: Pool; services: Services; masterKey: Buffer; close: () => Promise<void> };

async function checkConnection(pool: Pool): Promise<void> {
  try {
    await pool.query("SELECT 1");
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    throw new OperatorError(`Cannot connect to the database in DATABASE_URL: ${message || code}`);
  }
}

export async function openInstance(
  settings: Settings,
  embedded: (dataDir: string) => Promise<RunningPostgres>,
): Promise<Instance> {
  const { databaseUrl, dataDir } = settings;
  const postgres = databaseUrl ? { url: databaseUrl, stop: undefined } : await embedded(dataDir);
  const pool = openPool(postgres.url);
  const close = async (): Promise<void> => {
    await pool.end();
    await postgres.stop?.();
  };
  try {
    await checkConnection(pool);
    await migrate(pool);
    const db = databaseOn(pool);
    const masterKey = settings.masterKey ?? readMasterKey(dataDir, (await db.keyringEntry.count()) > 0);
    return {
      pool,
      masterKey,
      close,
      services: { db, keyring: await openKeyring(db, masterKey), now: () => new Date() },
    };
  } catch (error) {
    await close();
    throw error;
  }
}
