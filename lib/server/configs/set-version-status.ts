import type { Version } from "@/lib/contracts/configs";
import { Refusal } from "@/lib/domain/errors";
import type { LifecycleStatus } from "@/lib/domain/lifecycle";
import { recordEvent } from "@/lib/server/audit/transact";
import type { Context } from "@/lib/server/context";
import type { AppRecord } from "./app-record";
import { changeApp } from "./change-app";
import { findVersion } from "./version-record";

export function setVersionStatus(
  ctx: Context,
  { id }: AppRecord,
  reference: string,
  status: LifecycleStatus,
): Promise<Version> {
  return changeApp(ctx, { id }, async (tx, app) => {
    const version = await findVersion(tx, id, reference);
    const { id: versionId, number } = version;
    if (version.status === status) return version;
    if (version.status === "revoked")
      throw new Refusal("version_conflict", `v${number} has been revoked, which is final.`);
    if (number === app.liveVersion)
      throw new Refusal("in_use", `v${number} is live. Save or roll back to another version first.`);

    await tx.versionState.upsert({ where: { versionId }, create: { versionId, status }, update: { status } });
    const details = { version: number, from: version.status, to: status };
    recordEvent(tx, ctx, { name: "version.status_changed", app, details });
    return { ...version, status };
  });
}
