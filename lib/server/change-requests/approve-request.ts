import type { ChangeRequest } from "@/lib/contracts/change-requests";
import type { Actor } from "@/lib/domain/access/principal";
import { Refusal } from "@/lib/domain/errors";
import { riskCodes } from "@/lib/domain/risks/risk";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { recordEvent } from "@/lib/server/audit/transact";
import { appRecord } from "@/lib/server/configs/app-record";
import { appendVersion } from "@/lib/server/configs/append-version";
import { changeContent } from "@/lib/server/configs/change-app";
import type { Context } from "@/lib/server/context";
import { loadProposal, obstacleTo } from "./proposal";
import { findRequest, requestView } from "./request-record";
import { closeRequest, eventSubject, passTurn, readForAction } from "./transition";

export async function approveRequest(ctx: Context, id: string, rawComment?: string | null): Promise<ChangeRequest> {
  const found = await findRequest(ctx.db, ctx, id);
  const change = await loadProposal(ctx, found);
  const comment = rawComment ? scrub(rawComment) : null;

  const result = await changeContent(ctx, appRecord(found.app), async (tx, app) => {
    const request = await readForAction(tx, ctx, id, "approve");
    const { baseVersion } = request;
    if (app.liveVersion !== baseVersion) {
      const reason = `The request is based on v${baseVersion}, but v${app.liveVersion} was live by then.`;
      return closeRequest(tx, ctx, request, { status: "stale", reason });
    }
    const obstacle = await obstacleTo(tx, ctx, app, change);

    const { createdAt } = await tx.approval.create({
      data: { requestId: id, approverId: ctx.actor.id, actor: ctx.actor, comment, createdAt: ctx.now() },
    });
    const subject = eventSubject(request);
    recordEvent(tx, ctx, {
      ...subject,
      name: "change_request.approval_added",
      details: {
        ...subject.details,
        actor: ctx.actor,
        comment,
        created_at: createdAt.toISOString(),
        risk_codes: riskCodes(change.risks),
      },
    });
    if (request.approvals.length + 1 < request.requiredApprovals) {
      const stillAsking = request.changesAskedBy.filter((asker) => asker !== ctx.actor.id);
      await passTurn(tx, ctx, request, stillAsking);
      return requestView(ctx, await findRequest(tx, ctx, id));
    }
    if (obstacle) return closeRequest(tx, ctx, request, { status: "failed", reason: obstacle });

    const origin = { id, requester: request.requester as Actor };
    const version = await appendVersion(tx, ctx, app, { change, baseVersion, message: request.title, request: origin });
    return closeRequest(tx, ctx, request, { status: "approved", appliedVersion: version.number });
  });

  // These two are refusals that must be recorded, so they are thrown only after the commit.
  if (result.status === "stale") throw new Refusal("stale", `${result.reason} Its requester can resubmit it.`);
  if (result.status === "failed") throw new Refusal("apply_failed", result.reason ?? "");
  return result;
}
