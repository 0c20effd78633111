async function tableNames(pool) {
  const { rows } = await pool.query("SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1");
  return rows.map((row) => row.tablename);
}

/** The tables in which any row holds the text: as it is, or as the hex in which Postgres prints bytes. */
export async function tablesHolding(pool, text) {
  const found = [];
  for (const table of await tableNames(pool)) {
    const { rowCount } = await pool.query(
      `SELECT 1 FROM "${table}" AS t WHERE strpos(t::text, $1) > 0 OR strpos(t::text, $2) > 0 LIMIT 1`,
      [text, Buffer.from(text).toString("hex")],
    );
    if (rowCount > 0) found.push(table);
  }
  return found;
}
