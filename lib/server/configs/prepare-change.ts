import { can } from "@/lib/domain/access/permissions";
import type { SealedText } from "@/lib/domain/document/tree";
import { FORMATS } from "@/lib/domain/formats/formats";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Context } from "@/lib/server/context";
import type { AppRecord } from "./app-record";
import { withTraffic } from "./compare";
import { registeredCategories } from "./registry";
import type { PreparedChange } from "./tasks/prepare";
import { knownMarkers, numericMarkers, resealedValues, vaultKeys } from "./vault";

type Subject = Pick<AppRecord, "id" | "format" | "secretPaths"> & { resealedAt?: Date | null };

type Options = {
  live?: SealedText;
  /** The content is made of stored versions, so its markers are trusted. */
  isStored?: boolean;
  withFindings?: boolean;
};

/** Reads what sealing needs to know about the app, and has the content sealed, checked and compared with the live one. */
export async function prepareChange(
  ctx: Context,
  app: Subject,
  content: string,
  { live, isStored = false, withFindings = false }: Options = {},
): Promise<PreparedChange> {
  const { db, principal } = ctx;
  // Whoever can edit directly or fetch the secrets learns nothing from seeing that a typed one is the live one.
  const mayRecognise = can(principal, "config.edit") || can(principal, "config.deliver");
  const values = app.resealedAt && mayRecognise ? await resealedValues(ctx, app.id) : [];
  const change = await runTask(ctx, "prepare", {
    format: app.format,
    content,
    live,
    isStored,
    mayRecognise,
    secretPaths: { ...app.secretPaths, values },
    keys: vaultKeys(ctx.keyring, app.id),
    knownMarkers: await knownMarkers(db, app.id, [content, live ?? ""]),
    categories: FORMATS[app.format].isCanonical ? await registeredCategories(db, ctx.tenantId) : [],
    numericMarkers: withFindings ? await numericMarkers(db, app.id) : undefined,
  });
  return withTraffic(ctx, app, live, change);
}
