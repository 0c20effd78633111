import type { FormatName } from "@/lib/domain/formats/names";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Context } from "@/lib/server/context";
import { MAX_BATCH_BYTES } from "./activity-rows";

const MAX_BATCH_CONTENTS = 200;

type Unread = { id: string; hash: string; changes: string; appFormat: FormatName };

/**
 * Adds the fields inside added and removed values to the index of paths, which a search does first. Postgres cannot, because
 * it takes the app's format to name a list's items and to read a config in a string.
 */
export async function indexLeaves(ctx: Context): Promise<void> {
  for (;;) {
    const contents = await ctx.db.$queryRaw<Unread[]>`
      SELECT id, hash, changes, format AS "appFormat" FROM (
        SELECT c.id, hash, c.changes, format, sum(octet_length(c.changes)) OVER (ORDER BY c.id) - octet_length(c.changes) AS start
        FROM (
          SELECT content_id, unread_hash AS hash, apps.format FROM changed_paths JOIN apps ON apps.id = app_id
          WHERE unread_hash IS NOT NULL AND apps.tenant_id = ${ctx.tenantId}::uuid LIMIT ${MAX_BATCH_CONTENTS}
        ) AS unread JOIN contents c ON c.id = content_id
      ) AS batch WHERE start < ${MAX_BATCH_BYTES}`;
    if (contents.length === 0) return;
    const paths = await runTask(ctx, "listSearchablePaths", { contents });
    // The hash keeps a secret that was sealed meanwhile from coming back. A row at a time cannot deadlock with that sealing.
    for (const [index, { id, hash }] of contents.entries())
      await ctx.db.$executeRaw`
        UPDATE changed_paths SET paths = ${paths[index]}, unread_hash = NULL WHERE content_id = ${id}::uuid AND unread_hash = ${hash}`;
  }
}
