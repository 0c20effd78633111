import type { ActivityItem } from "@/lib/contracts/activity";
import type { Answer, Query } from "@/lib/contracts/endpoints";
import { can } from "@/lib/domain/access/permissions";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import { visibleScope, type Context } from "@/lib/server/context";
import { decodeCursor, toPage } from "@/lib/server/platform/db/paging";
import { readActivityRows, withChanges, type ActivityRow, type Place } from "./activity-rows";
import { indexLeaves } from "./index-leaves";

/** Larger changes are read only when a field is searched for, so that an import does not slow every page that it is on. */
const MAX_UNASKED_BYTES = 24_000;

function toPlace(cursor: string): Place {
  const [time = 0, serial = 0] = decodeCursor(cursor, 13, 15);
  return { createdAt: new Date(time), serial: BigInt(serial) };
}

/** Values are config, which the scope for the audit log alone does not open. */
async function readFields(
  ctx: Context,
  rows: ActivityRow[],
  path?: string,
): Promise<Map<string, ActivityItem["fields"]>> {
  const readable = rows.filter(
    ({ stream, changesBytes }) =>
      can(ctx.principal, stream === "config" ? "history.read" : "requests.read_all") &&
      (Boolean(path) || changesBytes <= MAX_UNASKED_BYTES),
  );
  const fields = new Map<string, ActivityItem["fields"]>();
  for await (const { row, changes } of withChanges(ctx, readable))
    fields.set(row.id, await runTask(ctx, "previewFields", { changes, appFormat: row.appFormat, path }));
  return fields;
}

export async function listActivity(ctx: Context, query: Query<"listActivity">): Promise<Answer<"listActivity">> {
  const { cursor, limit, include, path } = query;
  if (path) await indexLeaves(ctx);
  const [rows, pendingCount] = await Promise.all([
    readActivityRows(ctx, query, { before: cursor === undefined ? undefined : toPlace(cursor), limit: limit + 1 }),
    ctx.db.changeRequest.count({ where: { ...visibleScope(ctx), status: "pending" } }),
  ]);
  const fields = include ? await readFields(ctx, rows.slice(0, limit), path) : undefined;
  const page = toPage(rows, query, ({ createdAt, serial, contentId, changesBytes, appFormat, ...item }) => ({
    ...item,
    created_at: createdAt.toISOString(),
    fields: fields?.get(item.id),
  }));
  return { ...page, pending_count: pendingCount };
}
