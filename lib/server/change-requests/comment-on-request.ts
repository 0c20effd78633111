import type { ChangeRequest, RequestComment } from "@/lib/contracts/change-requests";
import type { Body } from "@/lib/contracts/endpoints";
import type { Actor } from "@/lib/domain/access/principal";
import type { CommentKind } from "@/lib/domain/requests";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { recordEvent, transact, type AuditedTransaction } from "@/lib/server/audit/transact";
import { findApp } from "@/lib/server/configs/app-record";
import { changeApp } from "@/lib/server/configs/change-app";
import type { Context } from "@/lib/server/context";
import type { Comment } from "@/lib/server/platform/db/generated/client";
import { announce } from "./announce";
import { findRequest, requestView, type RequestRecord } from "./request-record";
import { eventSubject, passTurn, readForAction } from "./transition";

const KINDS = {
  comment: { event: "change_request.commented", topic: "request.commented", verb: "commented on" },
  changes_requested: {
    event: "change_request.changes_requested",
    topic: "request.changes_requested",
    verb: "asked for changes to",
  },
} as const;

export function commentView({ id, kind, actor, text, path, createdAt }: Comment, revision: number): RequestComment {
  const created = createdAt.toISOString();
  return { id, kind: kind as CommentKind, actor: actor as Actor, text, path, revision, created_at: created };
}

/** Everyone who has commented on or approved any revision is told. */
async function addComment(
  tx: AuditedTransaction,
  ctx: Context,
  request: RequestRecord,
  kind: CommentKind,
  input: Body<"commentOnRequest">,
): Promise<RequestComment> {
  const { event, topic, verb } = KINDS[kind];
  const said = { actor: ctx.actor, text: scrub(input.text), path: input.path ? scrub(input.path) : null };
  const comment = await tx.comment.create({ data: { ...said, kind, requestId: request.id, createdAt: ctx.now() } });
  const inThread = { where: { request: { tenantId: ctx.tenantId, number: request.number } }, select: { actor: true } };
  const involved = [...(await tx.comment.findMany(inThread)), ...(await tx.approval.findMany(inThread))];
  const userIds = [request.ownerId, ...involved.map(({ actor }) => (actor as Actor).id)];
  await announce(tx, ctx, request, topic, { userIds }, verb);
  const subject = eventSubject(request);
  const details = { ...subject.details, ...said, comment_id: comment.id, created_at: comment.createdAt.toISOString() };
  recordEvent(tx, ctx, { ...subject, name: event, details });
  return commentView(comment, request.revision);
}

export async function commentOnRequest(
  ctx: Context,
  id: string,
  input: Body<"commentOnRequest">,
): Promise<RequestComment> {
  const request = await findRequest(ctx.db, ctx, id);
  await findApp(ctx, request.app.name);
  return transact(ctx, (tx) => addComment(tx, ctx, request, "comment", input));
}

export async function requestChanges(ctx: Context, id: string, reason: string): Promise<ChangeRequest> {
  const found = await findRequest(ctx.db, ctx, id);
  return changeApp(ctx, found.app, async (tx) => {
    const request = await readForAction(tx, ctx, id, "request_changes");
    await addComment(tx, ctx, request, "changes_requested", { text: reason });
    await passTurn(tx, ctx, request, [...new Set([...request.changesAskedBy, ctx.actor.id])]);
    return requestView(ctx, await findRequest(tx, ctx, id));
  });
}
