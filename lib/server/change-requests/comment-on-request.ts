import type { Answer } from "@/lib/contracts/endpoints";
import type { Actor } from "@/lib/domain/access/principal";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import { findApp } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import { notify } from "@/lib/server/notifications/notify";
import type { Comment } from "@/lib/server/platform/db/generated/client";
import { findRequest } from "./request-record";
import { eventSubject } from "./transition";

export function commentView({ actor, text, createdAt }: Comment): Answer<"commentOnRequest"> {
  return { actor: actor as Actor, text, created_at: createdAt.toISOString() };
}

export async function commentOnRequest(ctx: Context, id: string, rawText: string): Promise<Answer<"commentOnRequest">> {
  const request = await findRequest(ctx.db, ctx, id);
  await findApp(ctx, request.app.name);
  const [subject, text] = [eventSubject(request), scrub(rawText)];
  return transact(ctx, async (tx) => {
    const comment = await tx.comment.create({ data: { requestId: id, actor: ctx.actor, text, createdAt: ctx.now() } });
    const comments = await tx.comment.findMany({ where: { requestId: id }, select: { actor: true } });
    const involved = [...comments, ...request.approvals].map(({ actor }) => (actor as Actor).id);
    await notify(tx, ctx, {
      topic: "request.commented",
      app: request.app,
      to: { userIds: [request.ownerId, ...involved] },
      action: `commented on the request for ${request.app.name}: ${request.title}`,
      path: `/requests/${id}`,
    });
    recordEvent(tx, ctx, { ...subject, name: "change_request.commented", details: { ...subject.details, text } });
    return commentView(comment);
  });
}
