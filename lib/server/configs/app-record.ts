import { isDeepStrictEqual } from "node:util";
import { slug } from "@/lib/contracts/common";
import { canSee } from "@/lib/domain/access/permissions";
import type { AccessRules } from "@/lib/domain/access/rules";
import { Refusal } from "@/lib/domain/errors";
import type { FormatName } from "@/lib/domain/formats/names";
import type { SecretPaths } from "@/lib/domain/secrets/find-secrets";
import type { Context } from "@/lib/server/context";
import { asModel } from "@/lib/server/platform/db/database";
import { direct, type RawSql } from "@/lib/server/platform/db/direct";
import type { App } from "@/lib/server/platform/db/generated/client";

export type AppRecord = Omit<App, "serial" | "format" | "access" | "secretPaths"> & {
  format: FormatName;
  access: AccessRules;
  secretPaths: SecretPaths;
};

declare const locked: unique symbol;

/** An app whose row this transaction holds: its status and live version cannot change until the transaction ends. */
export type LockedApp = AppRecord & { readonly [locked]: true };

export function appRecord(row: App): AppRecord & App {
  return row as AppRecord & App;
}

/** An app that the caller may not view is not found, like one that does not exist. */
export async function findApp({ db, tenantId, principal }: Context, name: string): Promise<AppRecord> {
  const [row] = slug.safeParse(name).success
    ? await direct(db).$queryRaw<object[]>`SELECT * FROM apps WHERE tenant_id = ${tenantId}::uuid AND name = ${name}`
    : [];
  const app = row && asModel<AppRecord>(row);
  if (!app || !canSee(principal, app)) throw new Refusal("not_found", "No such app.");
  return app;
}

/** Every change to an app, its versions or its requests takes this lock first, and the ledger's last. */
export async function lockApp(tx: RawSql, id: string): Promise<LockedApp> {
  const [row] = await tx.$queryRaw<object[]>`SELECT * FROM apps WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
  if (!row) throw new Refusal("not_found", "No such app.");
  return asModel<LockedApp>(row);
}

/** For storing a content that was prepared before the lock. If a resealing came between, it may hold what that sealed. */
export async function lockForWriting(
  tx: RawSql,
  seen: Pick<App, "id" | "resealedAt" | "secretPaths">,
): Promise<LockedApp> {
  const app = await lockApp(tx, seen.id);
  if (app.resealedAt?.getTime() !== seen.resealedAt?.getTime())
    throw new Refusal("version_conflict", "The app was resealed just now. Try again.");
  if (!isDeepStrictEqual(app.secretPaths, seen.secretPaths))
    throw new Refusal("version_conflict", "The app's secret paths were changed just now. Try again.");
  return app;
}

export function assertBase({ liveVersion }: AppRecord, baseVersion: number): void {
  if (baseVersion === liveVersion) return;
  throw new Refusal(
    "version_conflict",
    `This is based on v${baseVersion}, but v${liveVersion} is live. Read the config again.`,
  );
}
