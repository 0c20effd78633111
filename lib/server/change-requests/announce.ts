import type { Topic } from "@/lib/domain/notifications";
import type { Acting } from "@/lib/server/context";
import { notify, type Audience } from "@/lib/server/notifications/notify";
import type { Transaction } from "@/lib/server/platform/db/database";

type Subject = { id: string; number: number; title: string; app: { name: string } };

/** Tells people what the actor did to a request, as in "approved" or "commented on". `more` goes before the title. */
export function announce(
  tx: Transaction,
  acting: Acting,
  { id, number, title, app }: Subject,
  topic: Topic,
  to: Audience,
  verb: string,
  more = "",
): Promise<void> {
  const action = `${verb} request #${number} for ${app.name}${more}: ${title}`;
  return notify(tx, acting, { topic, app, to, action, path: `/requests/${id}` });
}
