import type { Version } from "@/lib/contracts/configs";
import type { Actor } from "@/lib/domain/access/principal";
import { Refusal } from "@/lib/domain/errors";
import type { Operation } from "@/lib/domain/formats/operation";
import { isUuid, type Transaction } from "@/lib/server/platform/db/database";
import type { Prisma } from "@/lib/server/platform/db/generated/client";

export type VersionRecord = Prisma.VersionGetPayload<{ include: { state: true } }>;

export function versionView(row: VersionRecord): Version {
  return {
    id: row.id,
    number: row.number,
    operation: row.operation as Operation,
    actor: row.actor as Actor,
    requested_by: row.requestedBy as Actor | null,
    created_at: row.createdAt.toISOString(),
    message: row.message,
    status: row.state?.status ?? "active",
    content_hash: row.state?.contentHash ?? row.contentHash,
    sections: row.sections,
    change_count: row.changeCount,
    restored_version: row.restoredVersion,
    undone_version: row.undoneVersion,
    change_request_id: row.changeRequestId,
    policies: row.policies as Version["policies"],
    override_reason: row.overrideReason,
  };
}

/** Finds a version of an app by its number or its id. */
export async function findVersion(db: Transaction, appId: string, reference: string | number): Promise<Version> {
  const text = String(reference);
  const key = /^\d{1,9}$/.test(text) ? { number: Number(text) } : isUuid(text) ? { id: text } : undefined;
  const row = key && (await db.version.findFirst({ where: { appId, ...key }, include: { state: true } }));
  if (!row) throw new Refusal("not_found", "The app has no such version.");
  return versionView(row);
}
