import type { previewUndo as previewContract, Saved, undoVersion as contract, Version } from "@/lib/contracts/configs";
import type { BodyOf, ResponseOf } from "@/lib/contracts/endpoint";
import { parse } from "@/lib/domain/document/parse";
import { Refusal } from "@/lib/domain/errors";
import { FORMATS } from "@/lib/domain/formats/formats";
import { assertActive, statusBlockers } from "@/lib/domain/lifecycle";
import { conflictRefusal, merge } from "@/lib/domain/merge/merge";
import type { SealedDocument } from "@/lib/domain/secrets/secret";
import type { Context } from "@/lib/server/context";
import { assertBase, lockForWriting, type AppRecord } from "./app-record";
import { appendVersion } from "./append-version";
import { prepareDocument, previewDiff, type PreparedChange } from "./prepare-change";
import { assertUnblocked } from "./roll-back";
import { versionDocument } from "./stored-content";
import { findVersion } from "./version-record";

/** Undoing a version is merging in the step from it back to the one before. */
async function planUndo(
  ctx: Context,
  app: AppRecord,
  input: BodyOf<typeof previewContract>,
): Promise<{ target: Version; live: SealedDocument; change: PreparedChange }> {
  const { db } = ctx;
  const format = FORMATS[app.format];
  const target = await findVersion(db, app.id, input.version_id);
  if (target.number === 1) throw new Refusal("invalid_request", "Version 1 made the app, and cannot be undone.");
  assertActive(app, ctx.now());
  assertUnblocked(statusBlockers(app, await findVersion(db, app.id, target.number - 1), ctx.now()));
  const [live, base, proposed] = [
    await versionDocument(db, app),
    await versionDocument(db, app, target.number),
    await versionDocument(db, app, target.number - 1),
  ];
  const { text, conflicts } = merge({ base, live, proposed }, format, input.resolutions);
  if (conflicts) throw conflictRefusal(conflicts);
  return {
    target,
    live,
    change: await prepareDocument(ctx, app, parse(text, format.syntax), { live, source: "history" }),
  };
}

export async function previewUndo(
  ctx: Context,
  app: AppRecord,
  input: BodyOf<typeof previewContract>,
): Promise<ResponseOf<typeof previewContract>> {
  const { live, change } = await planUndo(ctx, app, input);
  return {
    diff: await previewDiff(ctx, app, change),
    live_version: app.liveVersion,
    live_content: live.text,
    content: change.document.text,
  };
}

export async function undoVersion(ctx: Context, app: AppRecord, input: BodyOf<typeof contract>): Promise<Saved> {
  const baseVersion = input.base_version ?? app.liveVersion;
  assertBase(app, baseVersion);
  const { target, change } = await planUndo(ctx, app, input);
  if (!change.diff.changed) return { changed: false, version: await findVersion(ctx.db, app.id, baseVersion) };
  const message = input.message || `Undo v${target.number}`;
  const version = await ctx.db.$transaction(async (tx) =>
    appendVersion(tx, ctx, await lockForWriting(tx, app), { change, baseVersion, message, isUndo: true }),
  );
  return { changed: true, version };
}
