import type { Saved, Version } from "@/lib/contracts/configs";
import type { Answer, Body } from "@/lib/contracts/endpoints";
import type { SealedText } from "@/lib/domain/document/tree";
import { Refusal } from "@/lib/domain/errors";
import { assertActive, statusBlockers } from "@/lib/domain/lifecycle";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Acting, Context } from "@/lib/server/context";
import { assertBase, type AppRecord } from "./app-record";
import { appendVersion } from "./append-version";
import { changeContent } from "./change-app";
import { diffView } from "./compare";
import { judgePolicies } from "./judge-policies";
import { prepareChange } from "./prepare-change";
import { assertUnblocked } from "./roll-back";
import { versionText } from "./stored-content";
import type { PreparedChange } from "./tasks/prepare";
import { findVersion } from "./version-record";

/** Undoing a version is merging in the step from it back to the one before. */
export async function planUndo(
  ctx: Acting,
  app: AppRecord,
  { version_id, resolutions }: Body<"previewUndo">,
  withFindings = false,
): Promise<{ target: Version; live: SealedText; change: PreparedChange }> {
  const { db } = ctx;
  const target = await findVersion(db, app.id, version_id);
  if (target.number === 1) throw new Refusal("invalid_request", "Version 1 made the app, and cannot be undone.");
  assertActive(app, ctx.now());
  assertUnblocked(statusBlockers(app, await findVersion(db, app.id, target.number - 1), ctx.now()));
  const [live, base, proposed] = [
    await versionText(db, app),
    await versionText(db, app, target.number),
    await versionText(db, app, target.number - 1),
  ];
  const merged = await runTask(ctx, "mergeVersions", { format: app.format, base, live, proposed, resolutions });
  return { target, live, change: await prepareChange(ctx, app, merged, { isStored: true, withFindings }) };
}

export async function previewUndo(
  ctx: Context,
  app: AppRecord,
  input: Body<"previewUndo">,
): Promise<Answer<"previewUndo">> {
  const { live, change } = await planUndo(ctx, app, input, true);
  const proposal = { via: "undo", by: ctx.principal, goesLive: true } as const;
  const judgement = change.changed ? await judgePolicies(ctx, app, { ...change, base: live }, proposal) : undefined;
  return {
    diff: diffView(ctx, change, change.findings, judgement),
    live_version: app.liveVersion,
    live_content: live,
    content: change.text,
  };
}

export async function undoVersion(ctx: Context, app: AppRecord, input: Body<"undoVersion">): Promise<Saved> {
  const baseVersion = input.base_version ?? app.liveVersion;
  assertBase(app, baseVersion);
  const { target, change } = await planUndo(ctx, app, input);
  if (!change.changed) return { changed: false, version: await findVersion(ctx.db, app.id, baseVersion) };
  const message = input.message || `Undo v${target.number}`;
  const version = await changeContent(ctx, app, async (tx, locked) => {
    assertActive(locked, ctx.now());
    assertUnblocked(statusBlockers(locked, await findVersion(tx, app.id, target.number - 1), ctx.now()));
    const way = { via: "undo", by: ctx.principal, overrideReason: input.override_reason } as const;
    return appendVersion(tx, ctx, locked, { change, baseVersion, message, undoneVersion: target.number, way });
  });
  return { changed: true, version };
}
