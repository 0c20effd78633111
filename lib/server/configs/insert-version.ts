import { randomUUID } from "node:crypto";
import type { Version } from "@/lib/contracts/configs";
import type { RawSql } from "@/lib/server/platform/db/direct";
import type { LockedApp } from "./app-record";
import type { StorableChange } from "./tasks/prepare";

/** The content, the version, its line in the all-apps log and the app's new state. As one statement, because round trips are what a write spends most on. */
export async function insertVersion(
  tx: RawSql,
  app: LockedApp,
  version: Version,
  { text, changes, risks, summary }: StorableChange,
): Promise<void> {
  const row = JSON.stringify({ ...version, app_id: app.id, content_id: randomUUID() });
  const { description, tags, caveat, categoryIds } = summary;
  await tx.$executeRaw`
    WITH version AS (
      INSERT INTO versions SELECT * FROM json_populate_record(NULL::versions, ${row}::json) RETURNING *
    ), content AS (
      INSERT INTO contents (id, app_id, text, changes, risks)
      SELECT content_id, app_id, ${text}, ${changes}, ${JSON.stringify(risks)} FROM version
    ), logged AS (
      INSERT INTO activity (id, tenant_id, app_id, stream, status, operation, actor, actor_id, actor_email, summary, version, change_request_id, created_at)
      SELECT gen_random_uuid(), ${app.tenantId}::uuid, app_id, 'config', 'applied', operation, actor, actor ->> 'id', actor ->> 'email', message, number, change_request_id, created_at
      FROM version
    )
    UPDATE apps SET live_version = ${version.number}, description = ${description}, tags = ${tags}::text[], caveat = ${caveat}, category_ids = ${categoryIds}::text[]
    WHERE id = ${app.id}::uuid`;
}
