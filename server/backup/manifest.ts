import pg, { type PoolClient } from "pg";

export type Table = { name: string; columns: string[] };

/** The first section of a backup. Each table's rows follow in this order, in the text form of COPY. */
export type Manifest = {
  created_at: string;
  migrations: string[];
  tables: Table[];
  log_days: string[];
  /** The days with keys of requests that are in ClickHouse. Earlier releases wrote none. */
  key_days?: string[];
  sequences: { name: string; value: string }[];
};

export function copyTarget({ name, columns }: Table): { name: string; columns: string } {
  return {
    name: name.split(".").map(pg.escapeIdentifier).join("."),
    columns: columns.map(pg.escapeIdentifier).join(", "),
  };
}

/** Taken from the catalogue, so that no later table can be forgotten. A table comes after those that it refers to. */
export async function listTables(client: PoolClient): Promise<Table[]> {
  const { rows } = await client.query<Table & { id: number; needs: number[] }>(`
    SELECT c.oid AS id, nspname || '.' || relname AS name,
      ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped ORDER BY attnum) AS columns,
      ARRAY(SELECT confrelid FROM pg_constraint WHERE conrelid = c.oid AND contype = 'f' AND confrelid <> c.oid) AS needs
    FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE nspname IN ('public', 'logs') AND relkind IN ('r', 'p') AND NOT relispartition AND relname <> '_prisma_migrations'
      AND NOT EXISTS (SELECT 1 FROM pg_depend WHERE objid = c.oid AND deptype = 'e') ORDER BY 2`);
  const ordered: Table[] = [];
  const seen = new Set<number>();
  function place({ id, needs, name, columns }: (typeof rows)[number]): void {
    if (seen.has(id)) return;
    seen.add(id);
    rows.filter((other) => needs.includes(other.id)).forEach(place);
    ordered.push({ name, columns });
  }
  rows.forEach(place);
  return ordered;
}
