import type { RaisedErrors } from "@/lib/contracts/common";
import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import type { NewRow } from "./log-store";

const { sql, raw } = Prisma;

/** Its requests or errors have grown by a twentieth, so judging costs little however many come. An index has this condition. */
const IS_DUE = raw("(requests * 20 > judged_requests * 21 OR errors * 20 > judged_errors * 21)");

export type VersionKey = { appId: string; number: number };
export type VersionTotals = VersionKey & { requests: number; errors: number };
export type DueVersion = VersionTotals & { tenantId: string };

/** A common table expression that adds some requests to the totals of their versions. */
export function addToVersions(rows: NewRow[]): Prisma.Sql {
  const versions = new Map<string, { app_id: string; version: number; requests: number; errors: number }>();
  for (const { app_id: appId, config_version: version, environment, status, blocked } of rows) {
    if (environment !== "prod" || version === null) continue;
    const totals = versions.get(`${appId} ${version}`) ?? { app_id: appId, version, requests: 0, errors: 0 };
    totals.requests += 1;
    totals.errors += Number(status === "failed" && !blocked);
    versions.set(`${appId} ${version}`, totals);
  }
  return sql`by_version AS (
    INSERT INTO logs.version_errors SELECT app_id, version, requests, errors
    FROM json_populate_recordset(NULL::logs.version_errors, ${JSON.stringify([...versions.values()])}::json)
    ON CONFLICT (app_id, version) DO UPDATE
    SET requests = version_errors.requests + excluded.requests, errors = version_errors.errors + excluded.errors
  )`;
}

/** The versions whose traffic has grown, and those after them, which are measured against it. Newest first. */
export function readDueVersions(db: Transaction, limit: number, appId?: string): Promise<DueVersion[]> {
  return db.$queryRaw`
    SELECT DISTINCT app_id AS "appId", version AS number, requests::float8, errors::float8,
      (SELECT tenant_id FROM apps WHERE id = app_id) AS "tenantId" FROM logs.version_errors JOIN (
      SELECT app_id, version AS due FROM logs.version_errors
      WHERE ${IS_DUE} ${appId ? sql`AND app_id = ${appId}::uuid` : Prisma.empty} ORDER BY version DESC LIMIT ${limit}
    ) AS grown USING (app_id) WHERE version IN (due, due::bigint + 1) ORDER BY version DESC`;
}

/** Without a verdict, the last one stays. One that was reached on fewer requests never replaces a later one. */
export async function storeVerdict(
  db: Transaction,
  { appId, number, requests, errors }: VersionTotals,
  verdict: { raised: RaisedErrors | null } | undefined,
): Promise<void> {
  const rates = verdict
    ? sql`, rate_before = ${verdict.raised?.before ?? null}::float8, rate_after = ${verdict.raised?.after ?? null}::float8`
    : Prisma.empty;
  await db.$executeRaw`
    UPDATE logs.version_errors SET judged_requests = ${requests}, judged_errors = ${errors} ${rates}
    WHERE app_id = ${appId}::uuid AND version = ${number} AND judged_requests <= ${requests}`;
}

/** Those of the versions that clearly raised errors. It reads one row for each, and no request. */
export function readRaisedErrors(db: Transaction, versions: VersionKey[]): Promise<(VersionKey & RaisedErrors)[]> {
  return db.$queryRaw`
    SELECT app_id AS "appId", version AS number, rate_before AS before, rate_after AS after FROM logs.version_errors
    JOIN unnest(${versions.map(({ appId }) => appId)}::uuid[], ${versions.map(({ number }) => number)}::int[]) AS asked (app_id, version)
    USING (app_id, version) WHERE rate_after IS NOT NULL`;
}

export async function readTotals(db: Transaction, key: VersionKey): Promise<VersionTotals> {
  const [totals] = await db.$queryRaw<{ requests: number; errors: number }[]>`
    SELECT requests::float8, errors::float8 FROM logs.version_errors WHERE app_id = ${key.appId}::uuid AND version = ${key.number}`;
  return { ...key, requests: 0, errors: 0, ...totals };
}
