import type { ActivityFilters, ActivityItem } from "@/lib/contracts/activity";
import type { FormatName } from "@/lib/domain/formats/names";
import type { Context } from "@/lib/server/context";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { allOf, matching } from "./conditions";

const { sql } = Prisma;

/** How many bytes of changes are read from the database at a time. One content may be larger. */
export const MAX_BATCH_BYTES = 1_000_000;

export type Place = { createdAt: Date; serial: bigint };
export type ActivityRow = Omit<ActivityItem, "created_at" | "fields"> &
  Place & { contentId: string; changesBytes: number; appFormat: FormatName };

/** Newest first. A row's content is that of its version or its request. */
export function readActivityRows(
  ctx: Context,
  filters: ActivityFilters,
  { before, limit }: { before?: Place; limit: number },
): Promise<ActivityRow[]> {
  const { from, to } = filters;
  const conditions = allOf(
    matching(ctx, filters),
    from && sql`created_at >= ${from}`,
    to && sql`created_at <= ${to}`,
    before && sql`(created_at, serial) < (${before.createdAt}, ${before.serial})`,
  );
  return ctx.db.$queryRaw`
    SELECT a.id, a.serial, a.created_at AS "createdAt", a.stream, apps.name AS app, a.operation, a.actor, a.status, a.version,
      a.change_request_id, a.summary, r.requester, c.id AS "contentId", octet_length(c.changes) AS "changesBytes",
      apps.format AS "appFormat",
      CASE WHEN r.id IS NOT NULL THEN jsonb_build_object(
        'number', r.number, 'revision', r.revision, 'continuation', r.continuation, 'replaced', successor.id IS NOT NULL,
        'ended_by', CASE WHEN a.status IN ('stale', 'withdrawn') AND successor.created_at = a.created_at THEN successor.continuation END
      ) END AS thread,
      CASE WHEN a.stream = 'change_request' THEN r.status::text END AS current_status,
      (SELECT coalesce(jsonb_agg(actor ORDER BY created_at), '[]') FROM approvals WHERE request_id = r.id) AS approvers
    FROM (SELECT * FROM activity WHERE ${conditions} ORDER BY created_at DESC, serial DESC LIMIT ${limit}) AS a
      JOIN apps ON apps.id = a.app_id
      LEFT JOIN change_requests r ON r.id = a.change_request_id
      LEFT JOIN change_requests successor ON successor.resubmitted_from = r.id
      LEFT JOIN versions v ON a.stream = 'config' AND v.app_id = a.app_id AND v.number = a.version
      LEFT JOIN contents c ON c.id = coalesce(v.content_id, r.content_id)
    ORDER BY a.created_at DESC, a.serial DESC`;
}

/** The rows in their order, each with its stored changes and risks, of which only a few are in memory at once. */
export async function* withChanges(
  { db }: Context,
  rows: ActivityRow[],
): AsyncGenerator<{ row: ActivityRow; changes: string; risks: string }, void> {
  for (let start = 0; start < rows.length;) {
    let bytes = 0;
    const batch = rows
      .slice(start)
      .filter(({ changesBytes }, index) => (bytes += changesBytes) <= MAX_BATCH_BYTES || index === 0);
    const contents = await db.content.findMany({
      where: { id: { in: batch.map(({ contentId }) => contentId) } },
      select: { id: true, changes: true, risks: true },
    });
    for (const row of batch) {
      const content = contents.find(({ id }) => id === row.contentId);
      if (!content) throw new Error("An item of the activity has no content");
      yield { row, changes: content.changes, risks: content.risks };
    }
    start += batch.length;
  }
}
