import { randomUUID } from "node:crypto";
import type { App } from "@/lib/contracts/apps";
import type { Body } from "@/lib/contracts/endpoints";
import { NO_ACCESS } from "@/lib/domain/access/rules";
import { NO_SECRET_PATHS } from "@/lib/domain/secrets/find-secrets";
import { transact } from "@/lib/server/audit/transact";
import { findApp } from "@/lib/server/configs/app-record";
import { appendVersion } from "@/lib/server/configs/append-version";
import { changeApp } from "@/lib/server/configs/change-app";
import { lockPolicies, readPolicySet } from "@/lib/server/configs/policy-set";
import { prepareChange } from "@/lib/server/configs/prepare-change";
import type { Context } from "@/lib/server/context";
import { refuseDuplicate } from "@/lib/server/refuse-duplicate";
import { appView } from "./app-view";

export const refuseTakenName = refuseDuplicate("An app with this name exists.");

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
    await lockPolicies(db, ctx.tenantId);
    const { hash: policySet } = await readPolicySet(db, ctx.tenantId);
    await db.app.create({ data: { ...app, policySet, createdAt: ctx.now() } });
    await changeApp({ ...ctx, db }, app, (tx, locked) =>
      appendVersion(tx, ctx, locked, { change, baseVersion: 0, way: { via: "creation" } }),
    );
  }).catch(refuseTakenName);
  return appView(ctx, await findApp(ctx, name));
}
