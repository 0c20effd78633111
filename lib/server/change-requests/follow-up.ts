import { SYSTEM } from "@/lib/domain/access/principal";
import { Refusal, type ErrorCode } from "@/lib/domain/errors";
import { isOpen } from "@/lib/domain/requests";
import { findPrincipal } from "@/lib/server/access/sign-in/authenticate";
import { transact } from "@/lib/server/audit/transact";
import { contextFor, type Acting, type Services } from "@/lib/server/context";
import { describeFault, log } from "@/lib/server/platform/log";
import { announce } from "./announce";
import { REQUEST_PARTS, type RequestRecord } from "./request-record";
import { resubmitRequest } from "./revise-request";

export const OVERTAKEN_TOPIC = "requests:overtaken";

/** Someone else got to the request first, or the app moved on again. The next round sees what is left to do. */
const PASSING: ErrorCode[] = ["already_exists", "not_pending", "version_conflict", "rate_limited"];

/** Returns whether the request needs nothing more in this round. */
async function follow(acting: Acting, request: RequestRecord): Promise<boolean> {
  const principal = await findPrincipal(acting, request.requesterId);
  if (!principal) return false;
  const ctx = { ...contextFor(acting, acting.tenantId, principal), actor: SYSTEM };
  try {
    await transact(ctx, async (db) => {
      const revised = await resubmitRequest({ ...ctx, db }, request.id, {}, "follow");
      await db.changeRequest.update({ where: { id: request.id }, data: { overtakenBy: revised.base_version } });
      // One merge after another is no news, unless it drops approvals, which then have to be given again.
      if (request.continuation === "follow" && request.approvals.length === 0 && request.status === "pending") return;
      const to = { userIds: [request.ownerId, ...request.approvals.map(({ approverId }) => approverId)] };
      const verb = `reports that v${revised.base_version} overtook`;
      await announce(
        db,
        ctx,
        { ...revised, app: request.app },
        "request.overtaken",
        to,
        verb,
        ", which was merged onto it",
      );
    });
    return true;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return PASSING.includes(error.code);
  }
}

/** The requester is told once. A request that follows is tried again at each later version. */
function noteOvertaking(acting: Acting, request: RequestRecord): Promise<void> {
  const { id, status, overtakenBy, ownerId, app } = request;
  return transact(acting, async (tx) => {
    const where = { id, status, overtakenBy };
    const { count } = await tx.changeRequest.updateMany({ where, data: { overtakenBy: app.liveVersion } });
    if (count === 0 || overtakenBy !== null || !isOpen(status)) return;
    const verb = `reports that v${app.liveVersion} overtook`;
    await announce(
      tx,
      acting,
      request,
      "request.overtaken",
      { userIds: [ownerId] },
      verb,
      ", which has to be resubmitted",
    );
  });
}

/**
 * Merges each overtaken request that follows the live config, and tells the requesters of the others. All that it needs
 * is in the rows, so any process can run it, and a restart loses nothing. A stale request counts too, because an
 * approval may get to it first.
 */
export async function followUpOvertaken(services: Services): Promise<void> {
  const { db } = services;
  const due = await db.$queryRaw<{ id: string }[]>`
    SELECT r.id FROM change_requests r JOIN apps ON apps.id = r.app_id
    WHERE (r.status IN ('pending', 'scheduled') OR (r.status = 'stale' AND follow_live AND overtaken_by IS NULL))
      AND base_version < live_version AND (overtaken_by IS NULL OR (follow_live AND overtaken_by < live_version))
    ORDER BY number`;
  for (const { id } of due) {
    const request = await db.changeRequest.findUniqueOrThrow({ where: { id }, include: REQUEST_PARTS });
    const acting = { ...services, tenantId: request.tenantId, actor: SYSTEM };
    try {
      const mayFollow = request.followLive && !request.successor;
      if (!mayFollow || !(await follow(acting, request))) await noteOvertaking(acting, request);
    } catch (error) {
      log.warn({ request: id, fault: describeFault(error) }, "An overtaken request could not be followed up");
    }
  }
}
