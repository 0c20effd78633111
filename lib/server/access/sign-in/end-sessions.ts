import type { Transaction } from "@/lib/server/platform/db/database";
import type { Prisma } from "@/lib/server/platform/db/generated/client";

/** Long ago on every replica's clock. */
const ENDED = new Date(0);

/** Returns how many ended. The rows stay for a while, so that the use of an ended token can be recorded. */
export async function endSessions(tx: Transaction, where: Prisma.SessionWhereInput): Promise<number> {
  return (await tx.session.updateMany({ where: { ...where, expiresAt: { gt: ENDED } }, data: { expiresAt: ENDED } }))
    .count;
}
