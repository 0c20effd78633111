import { randomBytes } from "node:crypto";
import { openPool } from "@/lib/server/platform/db/database";

export async function onServer(url, work) {
  const pool = openPool(url);
  return work(pool).finally(() => pool.end());
}

/** The address of a new database on the same server. By default it is named after the one at `url`. */
export async function newDatabase(url, prefix = new URL(url).pathname.slice(1)) {
  const name = `${prefix}_${randomBytes(4).toString("hex")}`;
  await onServer(url, (pool) => pool.query(`CREATE DATABASE ${name}`));
  return Object.assign(new URL(url), { pathname: name }).href;
}

/** The address of a copy of a database. Copying a migrated one is much faster than migrating anew. */
export async function copyDatabase(serverUrl, templateUrl) {
  const template = new URL(templateUrl).pathname.slice(1);
  const name = `${template}_${randomBytes(4).toString("hex")}`;
  await onServer(serverUrl, (pool) => pool.query(`CREATE DATABASE ${name} TEMPLATE ${template}`));
  return Object.assign(new URL(serverUrl), { pathname: name }).href;
}

/** With DATABASE_URL the tests run on that server, in databases of their own that `stop` drops. The one it names is left alone. */
export async function externalPostgres() {
  const server = process.env.DATABASE_URL;
  if (!server) return undefined;
  const url = await newDatabase(server, "gatebook_test");
  const stop = () =>
    onServer(server, async (pool) => {
      const { rows } = await pool.query("SELECT datname FROM pg_database WHERE starts_with(datname, $1)", [
        new URL(url).pathname.slice(1),
      ]);
      for (const { datname } of rows) await pool.query(`DROP DATABASE ${datname}`);
    });
  return { url, stop };
}

/** Changes history as the database's owner can: with the triggers of these tables switched off. */
export function tamper(pool, tables, statements) {
  const triggers = (state) => tables.map((table) => `ALTER TABLE ${table} ${state} TRIGGER USER`).join(";");
  return pool.query(`${triggers("DISABLE")}; ${statements}; ${triggers("ENABLE")}`);
}
