import { can } from "@/lib/domain/access/permissions";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Context } from "@/lib/server/context";
import type { AppRecord } from "./app-record";
import { withTraffic } from "./compare";
import { readBasis } from "./read-basis";
import type { PreparedChange } from "./tasks/prepare";
import { numericMarkers, resealedValues, vaultKeys } from "./vault";

type Subject = Pick<AppRecord, "id" | "tenantId" | "format" | "secretPaths" | "liveVersion"> & {
  resealedAt?: Date | null;
};

type Options = {
  /** The version to compare with, if not the live one. */
  base?: number;
  /** The content is made of stored versions, so its markers are trusted. */
  isStored?: boolean;
  withFindings?: boolean;
};

/** Reads what sealing needs to know about the app, and has the content sealed, checked and compared with the live one. */
export async function prepareChange(
  ctx: Context,
  app: Subject,
  content: string,
  { base = app.liveVersion, isStored = false, withFindings = false }: Options = {},
): Promise<PreparedChange> {
  const { db, principal } = ctx;
  // Whoever can edit directly or fetch the secrets learns nothing from seeing that a typed one is the live one.
  const mayRecognise = can(principal, "config.edit") || can(principal, "config.deliver");
  const values = app.resealedAt && mayRecognise ? await resealedValues(ctx, app.id) : [];
  const basis = await readBasis(db, app, base, content);
  const change = await runTask(ctx, "prepare", {
    ...basis,
    format: app.format,
    content,
    isStored,
    mayRecognise,
    secretPaths: { ...app.secretPaths, values },
    keys: vaultKeys(ctx.keyring, app.id),
    numericMarkers: withFindings ? await numericMarkers(db, app.id) : undefined,
  });
  return withTraffic(ctx, app, basis.live, change);
}
