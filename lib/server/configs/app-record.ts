import { slug } from "@/lib/contracts/common";
import { canSee } from "@/lib/domain/access/permissions";
import type { AccessRules } from "@/lib/domain/access/rules";
import type { RolloutSettings } from "@/lib/domain/delivery/rollout";
import { Refusal } from "@/lib/domain/errors";
import type { FormatName } from "@/lib/domain/formats/names";
import type { SecretPaths } from "@/lib/domain/secrets/find-secrets";
import type { Context } from "@/lib/server/context";
import { asModel, prepared } from "@/lib/server/platform/db/database";
import type { App } from "@/lib/server/platform/db/generated/client";

export type AppRecord = Omit<App, "serial" | "format" | "access" | "secretPaths" | "rollout"> & {
  rollout: RolloutSettings | null;
  format: FormatName;
  access: AccessRules;
  secretPaths: SecretPaths;
};

export function appRecord(row: App): AppRecord & App {
  return row as AppRecord & App;
}

/** An app that the caller may not view is not found, like one that does not exist. */
export async function findApp({ db, tenantId, principal }: Context, name: string): Promise<AppRecord> {
  const [row] = slug.safeParse(name).success
    ? await db.$queryRaw<object[]>(prepared`SELECT * FROM apps WHERE tenant_id = ${tenantId}::uuid AND name = ${name}`)
    : [];
  const app = row && asModel<AppRecord>(row);
  if (!app || !canSee(principal, app)) throw new Refusal("not_found", "No such app.");
  return app;
}

export function assertBase({ liveVersion }: AppRecord, baseVersion: number): void {
  if (baseVersion === liveVersion) return;
  throw new Refusal(
    "version_conflict",
    `This is based on v${baseVersion}, but v${liveVersion} is live. Read the config again.`,
  );
}
