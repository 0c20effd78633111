import { randomUUID } from "node:crypto";
import type { Version } from "@/lib/contracts/configs";
import { prepared, type Transaction } from "@/lib/server/platform/db/database";
import type { LockedApp } from "./change-app";
import type { StorableChange } from "./tasks/prepare";

export type VersionRow = { app: LockedApp; version: Version; change: StorableChange };

/** For each version: its content, its row, its line in the all-apps log and its app's new state, all in one statement. */
export async function insertVersions(tx: Transaction, versions: VersionRow[]): Promise<void> {
  const rows = versions.map(({ app, version, change: { risks, summary } }) => ({
    ...version,
    ...summary,
    tenant_id: app.tenantId,
    app_id: app.id,
    content_id: randomUUID(),
    risks: JSON.stringify(risks),
  }));
  // The texts go apart from the JSON, which Postgres would refuse for a lone surrogate, and would have to unescape.
  const texts = versions.map(({ change }) => change.text);
  const changes = versions.map(({ change }) => change.changes);
  await tx.$executeRaw(prepared`
    WITH given AS (
      SELECT * FROM ROWS FROM (json_array_elements(${JSON.stringify(rows)}::json), unnest(${texts}::text[]), unnest(${changes}::text[]))
        AS given (data, text, changes),
        json_to_record(data) AS row (tenant_id uuid, app_id uuid, content_id uuid, number int, operation text, risks text,
          description text, tags text[], caveat text, "categoryIds" text[])
    ), version AS (
      INSERT INTO versions SELECT version.* FROM given, json_populate_record(NULL::versions, data) AS version RETURNING *
    ), content AS (
      INSERT INTO contents (id, app_id, text, changes, risks) SELECT content_id, app_id, text, changes, risks FROM given
    ), logged AS (
      INSERT INTO activity (id, tenant_id, app_id, stream, status, operation, actor, actor_id, actor_email, summary, version, change_request_id, created_at)
      SELECT gen_random_uuid(), tenant_id, app_id, 'config', 'applied', version.operation, actor, actor ->> 'id', actor ->> 'email', message, version.number, change_request_id, created_at
      FROM version JOIN given USING (app_id)
    )
    UPDATE apps SET live_version = number, description = given.description, tags = given.tags, caveat = given.caveat, category_ids = "categoryIds",
      stable_version = CASE WHEN rollout IS NOT NULL AND operation <> 'rollback' THEN coalesce(stable_version, live_version) END
    FROM given WHERE apps.id = given.app_id AND apps.id = ANY(${rows.map((row) => row.app_id)}::uuid[])`);
}
