import type { Patterns, Rendering } from "@/lib/domain/delivery/portkey-config";
import { markerIdsInText } from "@/lib/domain/document/markers";
import { Refusal } from "@/lib/domain/errors";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { versionText } from "@/lib/server/configs/stored-content";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import { ciphertexts, vaultKeys } from "@/lib/server/configs/vault";
import type { Services } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/platform/db/database";

export function assertRenderable({ format }: AppRecord, as: Rendering | undefined): void {
  if (as && format !== "native")
    throw new Refusal(
      "invalid_request",
      `Only a native app can be rendered as ${as}. This one is ${format}: fetch it as it is.`,
    );
}

/** The patterns of some categories, or of all the tenant's. */
export async function loadPatterns(db: Transaction, tenantId: string, ids?: string[]): Promise<Patterns> {
  if (ids?.length === 0) return new Map();
  const rows = await db.category.findMany({ where: { tenantId, id: { in: ids } }, orderBy: { id: "asc" } });
  return new Map(rows.map(({ id, patterns }) => [id, patterns]));
}

export type Rendered = { body: string; secretCount: number };

/** A version as a gateway gets it, with its secrets in the clear. */
export async function render(
  services: Services,
  app: AppRecord,
  version: number,
  as?: Rendering,
  patterns?: Patterns,
): Promise<Rendered> {
  const { db, keyring } = services;
  const text = await versionText(db, app, version);
  return runTask(services, "openConfig", {
    format: app.format,
    text,
    keys: vaultKeys(keyring, app.id),
    ciphertexts: await ciphertexts(db, app.id, markerIdsInText(text)),
    patterns: as && (patterns ?? (await loadPatterns(db, app.tenantId))),
  });
}
