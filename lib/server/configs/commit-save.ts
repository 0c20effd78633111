import type { Version } from "@/lib/contracts/configs";
import { Refusal } from "@/lib/domain/errors";
import { transact } from "@/lib/server/audit/transact";
import type { Context } from "@/lib/server/context";
import { inBatches } from "@/lib/server/platform/db/batches";
import { isUnreachable, poolOf } from "@/lib/server/platform/db/database";
import type { AppRecord } from "./app-record";
import { appendVersion, stageVersion, type NewVersion } from "./append-version";
import { assertSameSealing, changeContent, lockApps } from "./change-app";
import { insertVersions, type VersionRow } from "./insert-versions";

type Save = { ctx: Context; seen: AppRecord; input: NewVersion };

/** Storing a larger text takes long enough to hold up the others in its batch. */
const MAX_SHARED_LENGTH = 64_000;

/** Returns the versions that it stored. A save whose app is busy, or that is refused, is left out. */
const commitTogether = inBatches((saves: [Save, ...Save[]]) =>
  transact(saves[0].ctx, async (tx) => {
    const ids = saves.map(({ seen }) => seen.id);
    const free = new Map((await lockApps(tx, ids, "skip")).map((app) => [app.id, app]));
    const rows = new Map<Save, VersionRow>();
    for (const save of saves) {
      const app = free.get(save.seen.id);
      if (!app) continue;
      try {
        assertSameSealing(app, save.seen);
        rows.set(save, await stageVersion(tx, save.ctx, app, save.input));
        free.delete(app.id);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    }
    if (rows.size > 0) await insertVersions(tx, [...rows.values()]);
    return rows;
  }),
);

/**
 * A tenant's saves that come together share one transaction, and each is answered only after that has committed. A save
 * that cannot go along runs alone, where it waits for its app's lock and gets its own error.
 */
export async function commitSave(ctx: Context, seen: AppRecord, input: NewVersion): Promise<Version> {
  const save = { ctx, seen, input };
  if (poolOf(ctx.db) && input.change.text.length <= MAX_SHARED_LENGTH) {
    const rows = await commitTogether(ctx.tenantId, save).catch((error: unknown) => {
      // The commit may have gone through, so the save must not be tried again.
      if (isUnreachable(error)) throw error;
    });
    const row = rows?.get(save);
    if (row) return row.version;
  }
  return changeContent(ctx, seen, (tx, app) => appendVersion(tx, ctx, app, input));
}
