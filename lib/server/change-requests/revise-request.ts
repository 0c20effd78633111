import type { ChangeRequest } from "@/lib/contracts/change-requests";
import type { Body } from "@/lib/contracts/endpoints";
import { can, refusalFor } from "@/lib/domain/access/permissions";
import { Refusal } from "@/lib/domain/errors";
import { isOpen, whyNot } from "@/lib/domain/requests";
import { assertBase, findApp, type AppRecord } from "@/lib/server/configs/app-record";
import { versionText } from "@/lib/server/configs/stored-content";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Context } from "@/lib/server/context";
import { isDue } from "./assess-request";
import { proposalTexts } from "./proposal";
import { findRequest, toRequestState, type RequestRecord } from "./request-record";
import { submitRequest, type Revising, type Source } from "./submit-request";
import { changeStatus, readForAction, type Outcome } from "./transition";

type Revisable = { request: RequestRecord; app: AppRecord };

async function findRevisable(ctx: Context, id: string, action: "amend" | "resubmit"): Promise<Revisable> {
  const { db, principal } = ctx;
  const request = await findRequest(db, ctx, id);
  const app = await findApp(ctx, request.app.name);
  const refusal = can(principal, "requests.submit", app)
    ? whyNot(action, toRequestState(request), principal)
    : new Refusal("forbidden", refusalFor(principal, "requests.submit"));
  if (refusal) throw refusal;
  return { request, app };
}

/** The times that the next revision starts with. One that is past its time is applied as soon as it is approved. */
function inheritedTimes(request: RequestRecord, now: Date): { apply_at: Date | null; revert_at: Date | null } {
  return { apply_at: isDue(request, now) ? null : request.applyAt, revert_at: request.revertAt };
}

function revising(ctx: Context, id: string, continuation: Revising["continuation"], outcome: Outcome): Revising {
  return {
    continuation,
    async close(tx, at) {
      const request = await readForAction(tx, ctx, id, continuation === "amend" ? "amend" : "resubmit");
      // It ends at the instant at which the next begins, which is how a timeline knows that the two are one step.
      if (isOpen(request.status)) await changeStatus(tx, { ...ctx, now: () => at }, request, outcome);
      return request;
    },
  };
}

export async function amendRequest(ctx: Context, id: string, input: Body<"amendRequest">): Promise<ChangeRequest> {
  const { request, app } = await findRevisable(ctx, id, "amend");
  const { title = request.title, description = request.description, follow_live = request.followLive } = input;
  const outcome = { status: "withdrawn" } as const;
  const inherited = inheritedTimes(request, ctx.now());
  const { apply_at = inherited.apply_at, revert_at = inherited.revert_at } = input;
  const revised = { ...input, title, description, follow_live, apply_at, revert_at };
  return submitRequest(ctx, app, revised, {
    revising: revising(ctx, id, "amend", outcome),
    promotion: request.promotion,
  });
}

/** The result is a request like any other: it is validated, its risks are judged anew, and it has no approvals. */
export async function resubmitRequest(
  ctx: Context,
  id: string,
  { resolutions, base_version: baseVersion }: Body<"resubmitRequest">,
  continuation: "resubmit" | "follow" = "resubmit",
): Promise<ChangeRequest> {
  const { request, app } = await findRevisable(ctx, id, "resubmit");
  assertBase(app, baseVersion ?? app.liveVersion);
  const versions = { ...(await proposalTexts(ctx, request)), live: await versionText(ctx.db, app) };
  const content = await runTask(ctx, "mergeVersions", { ...versions, format: app.format, resolutions });
  const { title, description, followLive } = request;
  const outcome = {
    status: "stale",
    reason: `It was resubmitted on v${app.liveVersion}.`,
    isQuiet: continuation === "follow",
  } as const;
  return submitRequest(
    ctx,
    app,
    {
      base_version: app.liveVersion,
      content,
      title,
      description,
      follow_live: followLive,
      ...inheritedTimes(request, ctx.now()),
    },
    {
      revising: revising(ctx, id, continuation, outcome),
      via: request.via as Source["via"],
      promotion: request.promotion,
    },
  );
}
