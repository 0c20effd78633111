import { subDays } from "date-fns";
import type { PageQuery } from "@/lib/contracts/common";
import type { Answer, Body } from "@/lib/contracts/endpoints";
import type { Context, Services } from "@/lib/server/context";
import { pageArguments, toPage } from "@/lib/server/platform/db/paging";

const KEPT_DAYS = 30;

export async function listNotifications(
  { db, actor: { id: userId }, settings }: Context,
  query: PageQuery,
): Promise<Answer<"listNotifications">> {
  const { after, ...page } = pageArguments(query);
  const [rows, unread, { wantsEmail }] = await Promise.all([
    db.notification.findMany({ where: { ...after, userId }, ...page }),
    db.notification.count({ where: { userId, isRead: false } }),
    db.user.findUniqueOrThrow({ where: { id: userId } }),
  ]);
  return {
    ...toPage(rows, query, (row) => ({ ...row, read: row.isRead, created_at: row.createdAt.toISOString() })),
    unread,
    email: settings?.mail ? wantsEmail : null,
  };
}

export async function updateNotifications(
  { db, actor: { id } }: Context,
  { read, email }: Body<"updateNotifications">,
): Promise<void> {
  if (read) await db.notification.updateMany({ where: { userId: id, isRead: false }, data: { isRead: true } });
  if (email !== undefined) await db.user.update({ where: { id }, data: { wantsEmail: email } });
}

export async function forgetOldNotifications({ db, now }: Services): Promise<void> {
  const old = { createdAt: { lt: subDays(now(), KEPT_DAYS) } };
  await db.notification.deleteMany({ where: old });
  await db.dispatch.deleteMany({ where: { ...old, dueAt: null } });
}
