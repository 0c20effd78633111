import type { ChangeRequest } from "@/lib/contracts/change-requests";
import type { Body } from "@/lib/contracts/endpoints";
import { can, refusalFor } from "@/lib/domain/access/permissions";
import { Refusal } from "@/lib/domain/errors";
import { whyNot } from "@/lib/domain/requests";
import type { AuditedTransaction } from "@/lib/server/audit/transact";
import { assertBase, findApp } from "@/lib/server/configs/app-record";
import { versionText } from "@/lib/server/configs/stored-content";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Context } from "@/lib/server/context";
import { loadProposal } from "./proposal";
import { findRequest, toRequestState } from "./request-record";
import { submitRequest } from "./submit-request";
import { closeRequest, readForAction } from "./transition";

/** The result is a request like any other: it is validated, its risks are judged anew, and it has no approvals. */
export async function resubmitRequest(
  ctx: Context,
  id: string,
  input: Body<"resubmitRequest">,
): Promise<ChangeRequest> {
  const { db, principal } = ctx;
  const found = await findRequest(db, ctx, id);
  const app = await findApp(ctx, found.app.name);
  const refusal = can(principal, "requests.submit", app)
    ? whyNot("resubmit", toRequestState(found), principal)
    : new Refusal("forbidden", refusalFor(principal, "requests.submit"));
  if (refusal) throw refusal;
  assertBase(app, input.base_version ?? app.liveVersion);
  const { base, text: proposed } = await loadProposal(ctx, found);
  const versions = { base, live: await versionText(db, app), proposed };
  const text = await runTask(ctx, "mergeVersions", { ...versions, format: app.format, resolutions: input.resolutions });

  async function close(tx: AuditedTransaction): Promise<void> {
    const request = await readForAction(tx, ctx, id, "resubmit");
    if (await tx.changeRequest.count({ where: { resubmittedFrom: id } }))
      throw new Refusal("already_exists", "This request has been resubmitted already.");
    if (request.status === "pending")
      await closeRequest(tx, ctx, request, { status: "stale", reason: `It was resubmitted on v${app.liveVersion}.` });
  }
  return submitRequest(
    ctx,
    app,
    { base_version: app.liveVersion, content: text, title: found.title, description: found.description },
    { id, close },
  );
}
