import type { Answer, Query } from "@/lib/contracts/endpoints";
import type { Change } from "@/lib/domain/diff/field-diff";
import { isWithin } from "@/lib/domain/document/paths";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Context } from "@/lib/server/context";
import { decodeCursor, encodeCursor } from "@/lib/server/platform/db/paging";
import type { AppRecord } from "./app-record";
import { versionText } from "./stored-content";
import { versionView } from "./version-record";

/** How far back one call reads. */
const LIMITS = { versions: 1000, characters: 30_000_000 };

export async function blame(ctx: Context, app: AppRecord): Promise<Answer<"getBlame">> {
  const { db } = ctx;
  const live = await versionText(db, app);
  const lines = live.replace(/\n$/, "").split("\n");
  const authors = lines.map((): number | null => null);
  /** For each line of the live version, its index in the version being looked at, or -1 once it is explained. */
  const indexes = Int32Array.from(lines.keys());
  let [later, number, read] = [live as string, app.liveVersion, 0];
  while (
    indexes.some((index) => index >= 0) &&
    app.liveVersion - number < LIMITS.versions &&
    read < LIMITS.characters
  ) {
    const earlier = number > 1 ? await versionText(db, app, number - 1) : undefined;
    const origins = await runTask(ctx, "lineOrigins", { earlier, later });
    for (const [line, index] of indexes.entries()) {
      if (index === -1) continue;
      indexes[line] = origins[index] ?? -1;
      if (indexes[line] === -1) authors[line] = number;
    }
    later = earlier ?? "";
    read += later.length;
    number -= 1;
  }
  const paths = await runTask(ctx, "pathsByLine", { format: app.format, text: live });
  const numbers = [...new Set(authors)].filter((number) => number !== null);
  const versions = await db.version.findMany({
    where: { appId: app.id, number: { in: numbers } },
    include: { state: true },
  });
  return {
    lines: lines.map((text, index) => ({
      text,
      path: paths.get(index + 1) ?? null,
      version: authors[index] ?? null,
    })),
    versions: versions.map(versionView),
  };
}

/** A change to what holds a field, such as an added list, is cut down to that field. */
async function narrowTo(
  ctx: Context,
  app: AppRecord,
  number: number,
  path: string,
  changes: Change[],
): Promise<Change[]> {
  const narrowed: Change[] = [];
  for (const change of changes) {
    if (isWithin(change.path, path)) {
      narrowed.push(change);
      continue;
    }
    const before = change.type === "added" || number === 1 ? undefined : await versionText(ctx.db, app, number - 1);
    const after = change.type === "removed" ? undefined : await versionText(ctx.db, app, number);
    narrowed.push(...(await runTask(ctx, "compareField", { format: app.format, before, after, path })));
  }
  return narrowed;
}

export async function fieldHistory(
  ctx: Context,
  app: AppRecord,
  { path, cursor, limit }: Query<"getFieldHistory">,
): Promise<Answer<"getFieldHistory">> {
  // Reordering a list is an update of the list, and no change to a field of one of its items.
  const touches = (change: Change): boolean =>
    isWithin(change.path, path) ||
    (isWithin(path, change.path) && !(Array.isArray(change.before) && Array.isArray(change.after)));
  const [start = app.liveVersion + 1] = cursor === undefined ? [] : decodeCursor(cursor, 9);
  const items: Answer<"getFieldHistory">["items"] = [];
  let below = Math.min(start, app.liveVersion + 1);
  while (below > 1 && items.length < limit && start - below < LIMITS.versions) {
    const include = { state: true, content: { select: { changes: true } } };
    const rows = await ctx.db.version.findMany({
      where: { appId: app.id, number: { lt: below } },
      include,
      orderBy: { number: "desc" },
      take: Math.min(25, limit - items.length),
    });
    for (const row of rows) {
      const changes = (JSON.parse(row.content.changes) as Change[]).filter(touches);
      if (changes.length === 0) continue;
      const narrowed = await narrowTo(ctx, app, row.number, path, changes);
      items.push({ version: versionView(row), changes, field_changes: narrowed });
    }
    below = rows.at(-1)?.number ?? 0;
  }
  return { items, next_cursor: below > 1 ? encodeCursor(below) : null };
}
