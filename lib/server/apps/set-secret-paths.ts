import type { SecretPaths } from "@/lib/domain/secrets/find-secrets";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { AppRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";

export function setSecretPaths(ctx: Context, app: AppRecord, secretPaths: SecretPaths): Promise<SecretPaths> {
  return transact(ctx, async (tx) => {
    await tx.app.update({ where: { id: app.id }, data: { secretPaths } });
    recordEvent(tx, ctx, { name: "app.secret_paths_updated", app, details: secretPaths });
    return secretPaths;
  });
}
