import { portkeyConfig, type Patterns, type Rendering } from "@/lib/domain/delivery/portkey-config";
import { Refusal } from "@/lib/domain/errors";
import { FORMATS } from "@/lib/domain/formats/formats";
import type { NativeConfig } from "@/lib/domain/formats/native-schema";
import { selectedCategories } from "@/lib/domain/formats/validate";
import { open } from "@/lib/domain/secrets/open";
import { markerIds, type Secret } from "@/lib/domain/secrets/secret";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { versionDocument } from "@/lib/server/configs/stored-content";
import { openSecrets } from "@/lib/server/configs/vault";
import type { Services } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/db/database";

export function assertRenderable({ format }: AppRecord, as: Rendering | undefined): void {
  if (as && format !== "native")
    throw new Refusal(
      "invalid_request",
      `Only a native app can be rendered as ${as}. This one is ${format}: fetch it as it is.`,
    );
}

export async function patternsOf(db: Transaction, tenantId: string, ids: string[]): Promise<Patterns> {
  const rows =
    ids.length > 0 ? await db.category.findMany({ where: { tenantId, id: { in: ids } }, orderBy: { id: "asc" } }) : [];
  return new Map(rows.map(({ id, patterns }) => [id, patterns]));
}

export type Rendered = { body: string; secrets: Secret[] };

/** A version as a gateway gets it. This is the only place where secrets are opened. */
export async function render(
  services: Services,
  app: AppRecord,
  version: number,
  as?: Rendering,
  patterns?: Patterns,
): Promise<Rendered> {
  const format = FORMATS[app.format];
  const document = await versionDocument(services.db, app, version);
  const opened = await openSecrets(services, app.id, markerIds(document));
  const [text, secrets] = [open(document, format, opened), [...opened.values()]];
  if (!as) return { body: text, secrets };
  patterns ??= await patternsOf(services.db, app.tenantId, selectedCategories(document, format));
  return { body: portkeyConfig(JSON.parse(text) as NativeConfig, patterns), secrets };
}
