import type { Role } from "@/lib/domain/access/principal";
import type { Message, Topic } from "@/lib/domain/notifications";
import type { Acting } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { Prisma } from "@/lib/server/platform/db/generated/client";

export type Audience = "reviewers" | "admins" | { userIds: string[]; andReviewers?: boolean };

/** `action` completes a sentence that starts with the actor's name. */
type Notice = {
  topic: Topic;
  app: { name: string };
  to: Audience;
  action: string;
  path: string;
};

/** Call it in the transaction of the change: then nobody hears of what did not happen, and nothing that did goes unsent. */
export async function notify(
  tx: Transaction,
  { tenantId, actor, now, settings }: Acting,
  { topic, app, to, action, path }: Notice,
): Promise<void> {
  const createdAt = now();
  const text = `${actor.type === "policy" ? "The policy " : ""}${actor.name} ${action}`.replace(/\s+/g, " ");
  const message: Message = {
    topic,
    text,
    path,
    app: app.name,
    actor: actor.email ?? actor.name,
    time: createdAt.toISOString(),
  };
  const { userIds, andReviewers } = typeof to === "string" ? { userIds: [], andReviewers: to === "reviewers" } : to;
  const roles: Role[] = andReviewers ? ["admin", "approver"] : to === "admins" ? ["admin"] : [];
  const audience: Prisma.UserWhereInput = { OR: [{ id: { in: userIds } }, { role: { in: roles } }] };
  const people = (
    await tx.user.findMany({
      where: { tenantId, disabled: false, ...audience },
      select: { id: true, email: true, wantsEmail: true },
    })
  ).filter(({ id }) => id !== actor.id);
  const webhooks = await tx.webhook.findMany({
    where: { tenantId, topics: { has: topic } },
    select: { id: true, name: true },
  });
  const recipients = [
    ...people.filter(({ wantsEmail }) => wantsEmail && settings?.mail).map(({ email }) => ({ recipient: email })),
    ...webhooks.map(({ id, name }) => ({ recipient: name, webhookId: id })),
  ];
  if (people.length > 0)
    await tx.notification.createMany({ data: people.map(({ id }) => ({ userId: id, topic, text, path, createdAt })) });
  if (recipients.length > 0)
    await tx.dispatch.createMany({
      data: recipients.map((recipient) => ({ ...recipient, tenantId, message, dueAt: createdAt, createdAt })),
    });
}
