import { Refusal } from "@/lib/domain/errors";
import { recordEvent, type AuditedTransaction } from "@/lib/server/audit/transact";
import { appendVersion } from "@/lib/server/configs/append-version";
import type { LockedApp } from "@/lib/server/configs/change-app";
import { versionText } from "@/lib/server/configs/stored-content";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import { planUndo } from "@/lib/server/configs/undo-version";
import type { Acting } from "@/lib/server/context";
import { announce } from "./announce";
import type { RequestRecord } from "./request-record";
import { eventSubject } from "./transition";

type Inside = Acting & { db: AuditedTransaction };
type Outcome = { revertedVersion: number | null; revertProblem: string | null };

/** Sending a key back where it went before is part of what was approved. Sending a later key there is not. */
async function hasOtherKeys(acting: Inside, app: LockedApp, applied: number): Promise<boolean> {
  if (applied === app.liveVersion) return false;
  const sides = { before: await versionText(acting.db, app, applied), after: await versionText(acting.db, app) };
  return runTask(acting, "addsCredential", { format: app.format, ...sides });
}

/** The version is null if the live config had lost the change already. */
async function undoApplied(acting: Inside, app: LockedApp, request: RequestRecord): Promise<Outcome> {
  const { target, change } = await planUndo(acting, app, { version_id: String(request.appliedVersion) });
  if (!change.changed) return { revertedVersion: null, revertProblem: null };
  const redirect = change.risks.find(({ code }) => code === "secret_redirected");
  if (redirect && (await hasOtherKeys(acting, app, target.number)))
    return { revertedVersion: null, revertProblem: `A key has changed since it was applied. ${redirect.message}.` };
  const version = await appendVersion(acting.db, acting, app, {
    change,
    baseVersion: app.liveVersion,
    message: `The time of request #${request.number} was up: ${request.title}`,
    undoneVersion: target.number,
    way: { via: "revert" },
  });
  return { revertedVersion: version.number, revertProblem: null };
}

/** Returns the number of a temporary change that was applied after this one, and has yet to end. */
async function findLaterTemporary(
  { db }: Inside,
  { appId, appliedVersion }: RequestRecord,
): Promise<number | undefined> {
  const where = { appId, appliedVersion: { gt: appliedVersion ?? 0 }, revertAt: { not: null }, isRevertSettled: false };
  return (await db.changeRequest.findFirst({ where, orderBy: { revertAt: "desc" } }))?.number;
}

async function tryRevert(
  acting: Inside,
  app: LockedApp,
  request: RequestRecord,
): Promise<Outcome & { isRevertSettled: boolean }> {
  try {
    return { ...(await undoApplied(acting, app, request)), isRevertSettled: true };
  } catch (error) {
    if (!(error instanceof Refusal) || error.code === "rate_limited") throw error;
    if (error.code !== "merge_conflict")
      return { revertedVersion: null, revertProblem: error.message, isRevertSettled: true };
    // A limit that was raised twice comes down in the reverse order, even if the first rise is the first to end.
    const later = await findLaterTemporary(acting, request);
    const outlook = later === undefined ? "" : ` It will be tried again when request #${later} has ended.`;
    const revertProblem = `A later version changed the same field.${outlook}`;
    return { revertedVersion: null, revertProblem, isRevertSettled: later === undefined };
  }
}

export async function revertRequest(acting: Inside, app: LockedApp, request: RequestRecord): Promise<void> {
  const { db: tx } = acting;
  const outcome = await tryRevert(acting, app, request);
  if (!outcome.isRevertSettled && request.revertProblem) return;
  await tx.changeRequest.update({ where: { id: request.id }, data: outcome });
  const { revertedVersion, revertProblem } = outcome;
  const subject = eventSubject(request);
  // The ledger vouches for one outcome of a revert, which is the last.
  if (outcome.isRevertSettled)
    recordEvent(tx, acting, {
      ...subject,
      name: revertProblem ? "change_request.revert_failed" : "change_request.reverted",
      details: { ...subject.details, reverted_version: revertedVersion, problem: revertProblem },
    });
  if (!revertProblem) return;
  const to = { userIds: [request.ownerId], andReviewers: true };
  await announce(tx, acting, request, "request.revert_failed", to, "could not revert", ", which is still live");
}
