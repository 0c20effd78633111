import { existsSync } from "node:fs";
import type { Pool } from "pg";
import { OperatorError } from "@/lib/domain/operator-error";
import { hasTenants } from "@/lib/server/access/tenants/first-tenant";
import type { Services } from "@/lib/server/context";
import { ClickHouse } from "@/lib/server/platform/clickhouse/connection";
import { unavailable } from "@/lib/server/http/error-response";
import { openKeyring, WrongMasterKey, type Keyring } from "@/lib/server/platform/crypto/keyring";
import { databaseOn, openPool, type Database } from "@/lib/server/platform/db/database";
import { outageOf } from "@/lib/server/platform/db/outages";
import type { Settings } from "@/lib/server/platform/settings";
import { adoptNextKey, hasNextKey, nextKey, readMasterKey } from "./master-key-file";
import { checkConnection } from "./postgres/check-database";
import { clusterFolder } from "./postgres/cluster";
import { joinEmbedded, type RunningPostgres } from "./postgres/embedded";
import { migrate } from "./postgres/migrate";

type StartPostgres = (dataDir: string) => Promise<RunningPostgres>;
type Connection = { pool: Pool; close: () => Promise<void> };
/** A migrated database with its keyring open. */
export type Instance = Connection & { services: Services; masterKey: Buffer };
type Unlocked = { masterKey: Buffer; keyring: Keyring };

/** Finishes a rotation that was cut off after the database had taken the new key. */
async function unlock(db: Database, { masterKey: given, dataDir }: Settings): Promise<Unlocked> {
  const openWith = async (masterKey: Buffer): Promise<Unlocked> => ({
    masterKey,
    keyring: await openKeyring(db, masterKey),
  });
  if (given) return openWith(given);
  try {
    return await openWith(readMasterKey(dataDir, (await db.keyringEntry.count()) > 0));
  } catch (error) {
    if (!(error instanceof WrongMasterKey && hasNextKey(dataDir))) throw error;
    const unlocked = await openWith(nextKey(dataDir));
    adoptNextKey(dataDir);
    return unlocked;
  }
}

/** The database in DATABASE_URL, or else the embedded one. */
export async function openPostgres(
  { databaseUrl, dataDir, pooler }: Settings,
  embedded: StartPostgres,
): Promise<Connection> {
  const postgres = databaseUrl ? { url: databaseUrl, stop: undefined } : await embedded(dataDir);
  const pool = openPool(postgres.url, pooler);
  return { pool, close: () => pool.end().then(postgres.stop) };
}

export async function openInstance(settings: Settings, embedded: StartPostgres): Promise<Instance> {
  const { pool, close } = await openPostgres(settings, embedded);
  try {
    await checkConnection(pool);
    await migrate(pool).catch((error: unknown) => {
      const isDenied = (error as { code?: string }).code === "42501";
      throw isDenied
        ? new OperatorError(
            `The user in DATABASE_URL has to own the database. Postgres said: ${(error as Error).message}`,
          )
        : error;
    });
    const db = databaseOn(pool);
    const { masterKey, keyring } = await unlock(db, settings);
    const clickhouse = settings.clickhouse && new ClickHouse(settings.clickhouse);
    return {
      pool,
      masterKey,
      close: () => Promise.resolve(clickhouse?.close()).then(close),
      services: { db, clickhouse, keyring, now: () => new Date(), settings },
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** For a command on the server, which works whether or not Gatebook is running. */
export async function withInstance<Result>(
  settings: Settings,
  work: (instance: Instance) => Promise<Result>,
): Promise<Result> {
  const instance = await openInstance(settings, joinEmbedded);
  try {
    return await work(instance);
  } catch (error) {
    const outage = outageOf(error);
    throw outage ? unavailable(outage) : error;
  } finally {
    await instance.close();
  }
}

export function hasDatabase({ databaseUrl, dataDir }: Settings): boolean {
  return databaseUrl !== undefined || existsSync(clusterFolder(dataDir));
}

/** With a mistyped setting, the command would otherwise make an empty database and report success on that. */
export function withExistingInstance<Result>(
  settings: Settings,
  work: (instance: Instance) => Promise<Result>,
): Promise<Result> {
  const absent = new OperatorError(
    "There is no Gatebook here. Run this with the server's GATEBOOK_DATA_DIR or DATABASE_URL.",
  );
  if (!hasDatabase(settings)) throw absent;
  return withInstance(settings, async (instance) => {
    if (!(await hasTenants(instance.services.db))) throw absent;
    return work(instance);
  });
}
