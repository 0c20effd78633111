import type { ChangeRequest } from "@/lib/contracts/change-requests";
import type { RequestAction } from "@/lib/domain/requests";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { changeApp } from "@/lib/server/configs/change-app";
import type { Context } from "@/lib/server/context";
import { findRequest, requestView } from "./request-record";
import { changeStatus, readForAction, type Outcome } from "./transition";

async function closeUnapplied(
  ctx: Context,
  id: string,
  action: RequestAction,
  outcome: Outcome,
): Promise<ChangeRequest> {
  const found = await findRequest(ctx.db, ctx, id);
  return changeApp(ctx, found.app, async (tx) =>
    requestView(ctx, await changeStatus(tx, ctx, await readForAction(tx, ctx, id, action), outcome)),
  );
}

export function rejectRequest(ctx: Context, id: string, reason: string): Promise<ChangeRequest> {
  return closeUnapplied(ctx, id, "reject", { status: "rejected", reason: scrub(reason) });
}

export function withdrawRequest(ctx: Context, id: string): Promise<ChangeRequest> {
  return closeUnapplied(ctx, id, "withdraw", { status: "withdrawn" });
}
