import type pg from "pg";
import { adaptToPooler } from "./pooler";

/** Whether DATABASE_URL leads to a pooler. With `auto`, each connection finds out. */
export type PoolerSetting = "auto" | "on" | "off";

const LOCK_WAIT = "10s";
/** Behind a pooler, the first statement has to wait for a free backend. */
const SET_UP_MS = 15_000;

/**
 * Prisma sends and reads times without an offset, and pg reads them only in this style. With fewer digits, a cost would be
 * rounded on its way into a backup. They are not start-up options, because a pooler refuses or drops those.
 */
const FIXED = { TimeZone: "UTC", DateStyle: "ISO", extra_float_digits: "3" };

/** For a transaction that nobody waits for at the other end of a request, such as a migration or a backup. */
export const WAIT_FOR_LOCKS = "SET LOCAL lock_timeout TO DEFAULT";

export const STANDBY_MESSAGE = "The database is a read-only standby";

type Server = { pid: number; isStandby: boolean; lockWait: string };

/** Makes a new connection ready for use. */
export async function setUpSession(client: pg.Client, pooler: PoolerSetting): Promise<void> {
  const ask = (text: string): Promise<pg.QueryResult<Server>> =>
    client.query({ text, query_timeout: SET_UP_MS } as pg.QueryConfig);
  const { rows } = await ask(
    `SELECT pg_backend_pid() AS pid, pg_is_in_recovery() AS "isStandby", current_setting('lock_timeout') AS "lockWait"`,
  );
  const { pid, isStandby, lockWait } = rows[0] as Server;
  // A connection that was kept would stay on the standby after the address has moved to the primary.
  if (isStandby) throw new Error(`${STANDBY_MESSAGE}.`);
  const settings = { ...FIXED, lock_timeout: lockWait === "0" ? LOCK_WAIT : lockWait };
  // A pooler greets its client before it has chosen a backend, so the process number in its greeting is made up.
  const isPooled = pooler === "auto" ? pid !== (client as { processID?: number }).processID : pooler === "on";
  const pairs = Object.entries(settings).map(([name, value]) => [name, client.escapeLiteral(value)] as const);
  if (isPooled) adaptToPooler(client, pairs);
  else await ask(pairs.map(([name, value]) => `SET ${name} = ${value}`).join("; "));
}
