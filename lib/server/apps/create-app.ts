import { randomUUID } from "node:crypto";
import type { App } from "@/lib/contracts/apps";
import type { Body } from "@/lib/contracts/endpoints";
import { NO_ACCESS } from "@/lib/domain/access/rules";
import { Refusal } from "@/lib/domain/errors";
import { NO_SECRET_PATHS } from "@/lib/domain/secrets/find-secrets";
import { transact } from "@/lib/server/audit/transact";
import { findApp } from "@/lib/server/configs/app-record";
import { appendVersion } from "@/lib/server/configs/append-version";
import { changeApp } from "@/lib/server/configs/change-app";
import { prepareChange } from "@/lib/server/configs/prepare-change";
import type { Context } from "@/lib/server/context";
import { isUniqueViolation } from "@/lib/server/platform/db/database";
import { appView } from "./app-view";

export function refuseTakenName(error: unknown): never {
  throw isUniqueViolation(error) ? new Refusal("already_exists", "An app with this name exists.") : error;
}

export async function createApp(ctx: Context, { name, format, content }: Body<"createApp">): Promise<App> {
  const app = {
    id: randomUUID(),
    tenantId: ctx.tenantId,
    name,
    format,
    liveVersion: 0,
    access: NO_ACCESS,
    secretPaths: NO_SECRET_PATHS,
  };
  const change = await prepareChange(ctx, app, content);
  await transact(ctx, async (db) => {
    await db.app.create({ data: { ...app, createdAt: ctx.now() } });
    await changeApp({ ...ctx, db }, app, (tx, locked) => appendVersion(tx, ctx, locked, { change, baseVersion: 0 }));
  }).catch(refuseTakenName);
  return appView(ctx, await findApp(ctx, name));
}
