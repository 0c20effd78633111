import pg from "pg";

/** The roles as which the REST APIs of Supabase, Neon and PostgREST read a database. */
const API_ROLES = ["anon", "anonymous", "authenticated", "service_role", "web_anon"];

const textArray = (texts: string[]): string => `ARRAY[${texts.map(pg.escapeLiteral).join(", ")}]::text[]`;

/**
 * A statement that closes the schema `logs`, and the named tables and functions with their sequences, to those roles and to
 * PUBLIC. Hosts grant every new object to them by default. The defaults, other objects and other roles are the operator's.
 */
export function revokeApiGrants(names: string[] = []): string {
  return `DO $$ DECLARE statement text; BEGIN FOR statement IN
    WITH tables AS (
      SELECT c.oid FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
      WHERE nspname = 'logs' OR (nspname = current_schema() AND relname = ANY (${textArray(names)}))
    ), objects (name, owner, acl) AS (
      SELECT 'TABLE ' || oid::regclass, relowner, relacl FROM pg_class WHERE oid IN (
        SELECT oid FROM tables UNION SELECT objid FROM pg_depend
        WHERE classid = 'pg_class'::regclass AND refclassid = classid AND refobjid IN (SELECT oid FROM tables))
      UNION ALL
      SELECT 'ROUTINE ' || p.oid::regprocedure, proowner, coalesce(proacl, acldefault('f', proowner))
      FROM pg_proc p JOIN pg_namespace n ON n.oid = pronamespace
      WHERE nspname = 'logs' OR (nspname = current_schema() AND proname = ANY (${textArray(names)}))
      UNION ALL
      SELECT 'SCHEMA logs', nspowner, nspacl FROM pg_namespace WHERE nspname = 'logs'
    )
    SELECT DISTINCT format('REVOKE ALL ON %s FROM %s CASCADE', name, coalesce(quote_ident(rolname), 'PUBLIC'))
    FROM objects CROSS JOIN aclexplode(acl) LEFT JOIN pg_roles r ON r.oid = grantee
    WHERE pg_has_role(owner, 'USAGE') AND grantee <> owner AND (grantee = 0 OR rolname = ANY (${textArray(API_ROLES)}))
  LOOP EXECUTE statement; END LOOP; END $$`;
}
