import type { Pool, PoolClient } from "pg";
import { OperatorError } from "@/lib/domain/operator-error";

const MIN_POSTGRES_VERSION = 15;

const CONNECTION_ADVICE = [
  {
    symptom: /altnames/,
    advice: "Use the host name on the certificate, or sslmode=verify-ca with sslrootcert to check only its issuer.",
  },
  {
    symptom: /self.signed|unable to (?:verify|get)/,
    advice: "Add sslrootcert= and the path of the host's CA certificate. sslmode=no-verify encrypts without checking.",
  },
  { symptom: /no encryption|insecure|SSL.* required/, advice: "If the server wants TLS, add sslmode=verify-full." },
  { symptom: /does not support SSL/, advice: "Switch TLS on at the server, or use sslmode=disable." },
  { symptom: /, open '/, advice: "Check the paths in sslrootcert, sslcert and sslkey." },
  {
    symptom: /unsupported startup parameter/,
    advice: "A pooler takes no options in the address or in PGOPTIONS. Set them with ALTER ROLE … SET instead.",
  },
  { symptom: /read-only standby/, advice: "Use the address of the primary." },
];

export async function checkConnection(pool: Pool): Promise<void> {
  try {
    await pool.query("SELECT 1");
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    const advice = CONNECTION_ADVICE.filter(({ symptom }) => symptom.test(message)).map(({ advice }) => advice);
    throw new OperatorError(
      [`Cannot connect to the database in DATABASE_URL: ${message || code}`, ...advice].join("\n"),
    );
  }
}

type Server = { major: number; encoding: string; zone: string; isUtc: boolean; schema: string | null; isNew: boolean };

export async function checkServer(client: PoolClient): Promise<void> {
  const { rows } = await client.query<Server>(`
    SELECT current_setting('server_version_num')::int / 10000 AS major, current_setting('server_encoding') AS encoding,
      current_setting('TimeZone') AS zone, current_schema() AS schema, to_regclass('_prisma_migrations') IS NULL AS "isNew",
      extract(timezone FROM now()) = 0 AND extract(timezone FROM now() + interval '6 months') = 0 AS "isUtc"`);
  const { major, encoding, zone, isUtc, schema, isNew } = rows[0] as Server;
  if (major < MIN_POSTGRES_VERSION)
    throw new OperatorError(`Gatebook needs Postgres ${MIN_POSTGRES_VERSION} or later, and this is ${major}.`);
  if (encoding !== "UTF8") throw new OperatorError(`Gatebook needs a UTF8 database, and this one is ${encoding}.`);
  if (!isUtc)
    throw new OperatorError(
      `Gatebook asked for UTC and got ${zone}, as happens behind a pooler that it has not recognised. Set GATEBOOK_DATABASE_POOLER=on.`,
    );
  if (isNew && schema !== "public")
    throw new OperatorError(
      `Gatebook keeps its tables in the schema public, but search_path leads to ${schema ?? "none"}. Add options=-c%20search_path=public to DATABASE_URL.`,
    );
}

/** Hosts install pg_trgm in a schema of their own. This puts it on the search path until the transaction ends. */
export async function findTrigrams(client: PoolClient): Promise<void> {
  await client.query("CREATE EXTENSION IF NOT EXISTS pg_trgm").catch(({ message }: Error) => {
    throw new OperatorError(
      `Gatebook needs the extension pg_trgm, and its user has to own the database. Postgres said: ${message}`,
    );
  });
  const { rows } = await client.query<{ schema: string; isUsable: boolean }>(`
    SELECT extnamespace::regnamespace::text AS schema, has_schema_privilege(extnamespace, 'USAGE') AS "isUsable",
      set_config('search_path', current_setting('search_path') || ', ' || extnamespace::regnamespace, true)
    FROM pg_extension WHERE extname = 'pg_trgm'`);
  const closed = rows.find(({ isUsable }) => !isUsable);
  if (closed)
    throw new OperatorError(`pg_trgm is in the schema ${closed.schema}. Grant the user in DATABASE_URL USAGE on it.`);
}
