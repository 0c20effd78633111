import type { ActivityStatus } from "@/lib/domain/requests";
import type { Acting } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/db/database";

type NewActivity = {
  appId: string;
  status: ActivityStatus;
  operation: string;
  summary: string | null;
  version: number | null;
  changeRequestId: string | null;
  createdAt: Date;
};

export async function appendActivity(
  tx: Transaction,
  { tenantId, actor }: Acting,
  activity: NewActivity,
): Promise<void> {
  const stream = activity.status === "applied" ? "config" : "change_request";
  await tx.activity.createMany({
    data: { ...activity, tenantId, stream, actor, actorId: actor.id, actorEmail: actor.email },
  });
}
