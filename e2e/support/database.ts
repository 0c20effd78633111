import { openPool } from "@/lib/server/platform/db/database";

async function tableNames(pool) {
  const { rows } = await pool.query(
    "SELECT schemaname || '.' || tablename AS tablename FROM pg_tables WHERE schemaname = 'public' OR tablename = 'requests' ORDER BY 1",
  );
  return rows.map((row) => row.tablename);
}

/** The tables in which any row holds the text: as it is, or as the hex in which Postgres prints bytes. */
export async function tablesHolding(pool, text) {
  const found = [];
  for (const table of await tableNames(pool)) {
    const { rowCount } = await pool.query(
      `SELECT 1 FROM ${table} AS t WHERE strpos(t::text, $1) > 0 OR strpos(t::text, $2) > 0 LIMIT 1`,
      [text, Buffer.from(text).toString("hex")],
    );
    if (rowCount > 0) found.push(table);
  }
  return found;
}

const OWNERS = {
  tenant_id: "$1",
  app_id: "ANY (SELECT id FROM apps WHERE tenant_id = $1)",
  user_id: "ANY (SELECT id FROM users WHERE tenant_id = $1)",
  request_id: "ANY (SELECT id FROM change_requests WHERE tenant_id = $1)",
  gateway_id: "ANY (SELECT g.id FROM gateways g JOIN apps a ON a.id = g.app_id WHERE a.tenant_id = $1)",
  version_id: "ANY (SELECT v.id FROM versions v JOIN apps a ON a.id = v.app_id WHERE a.tenant_id = $1)",
};
/** Where a refusal is meant to leave a trace, and the queue, which is worked in the background. */
const TRACES = ["audit_events", "ledgers", "event_floods", "tree_chunks", "dispatches"];

/** The overtaken requests whose requesters have yet to be told, which happens in the background. */
export async function countUnfollowed(pool, tenantId) {
  const { rowCount } = await pool.query(
    `SELECT 1 FROM change_requests r JOIN apps ON apps.id = app_id
     WHERE r.tenant_id = $1 AND r.status = 'pending' AND base_version < live_version AND overtaken_by IS NULL`,
    [tenantId],
  );
  return rowCount;
}

/** A hash for each table of the tenant's rows. */
export async function tenantState(pool, tenantId) {
  const { rows } = await pool.query(
    `SELECT DISTINCT ON (table_name) table_name, column_name FROM information_schema.columns
     WHERE table_schema = 'public' AND column_name = ANY($1) AND table_name <> ALL($2)
     ORDER BY table_name, array_position($1, column_name::text)`,
    [Object.keys(OWNERS), TRACES],
  );
  const hashes = rows.map(
    ({ table_name: table, column_name: column }) =>
      `(SELECT md5(string_agg(r, '' ORDER BY r)) FROM (SELECT (to_jsonb(t) - 'last_used_at')::text AS r
        FROM "${table}" t WHERE ${column} = ${OWNERS[column]}) AS texts) AS "${table}"`,
  );
  return (await pool.query(`SELECT ${hashes.join(", ")}`, [tenantId])).rows[0];
}

/** Each table's rows as text. The migrations' table is left out, because its times differ between any two databases. */
export async function everyRow(url) {
  const [pool, tables] = [openPool(url), {}];
  for (const table of (await tableNames(pool)).filter((name) => !name.endsWith("_prisma_migrations")))
    tables[table] = (await pool.query(`SELECT t::text FROM ${table} t`)).rows.map(({ t }) => t).sort();
  await pool.end();
  return tables;
}
