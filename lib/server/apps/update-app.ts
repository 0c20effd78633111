import { isDeepStrictEqual } from "node:util";
import type { App } from "@/lib/contracts/apps";
import type { Body } from "@/lib/contracts/endpoints";
import { Refusal } from "@/lib/domain/errors";
import { recordEvent } from "@/lib/server/audit/transact";
import { appRecord, type AppRecord } from "@/lib/server/configs/app-record";
import { changeApp } from "@/lib/server/configs/change-app";
import type { Context } from "@/lib/server/context";
import { finishRollout } from "@/lib/server/delivery/rollout/advance-rollouts";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import type { Transaction } from "@/lib/server/platform/db/database";
import { findTarget } from "@/lib/server/promotion/plan-promotion";
import { appView } from "./app-view";
import { refuseTakenName } from "./create-app";

type AuditedSettings = Record<string, string | number | object | null>;

async function auditedSettings(tx: Transaction, app: AppRecord): Promise<AuditedSettings> {
  const { name, status, expiresAt, requiredApprovals, environment, rollout, promotesToId } = app;
  const next = promotesToId ? await tx.app.findUnique({ where: { id: promotesToId } }) : null;
  return {
    name,
    status,
    expires_at: expiresAt?.toISOString() ?? null,
    required_approvals: requiredApprovals,
    environment,
    rollout,
    promotes_to: next?.name ?? null,
  };
}

export async function updateApp(ctx: Context, current: AppRecord, input: Body<"updateApp">): Promise<App> {
  const { id } = current;
  const data = {
    name: input.name,
    status: input.status,
    expiresAt: input.expires_at,
    requiredApprovals: input.required_approvals,
    rollout: input.rollout === null ? Prisma.DbNull : input.rollout,
    environment: input.environment === null ? "" : input.environment,
    promotesToId: input.promotes_to && (await findTarget(ctx, current, input.promotes_to)).id,
  };
  const updated = await changeApp(ctx, { id }, async (tx, locked) => {
    const before = await auditedSettings(tx, locked);
    if (before.status === "revoked" && (input.status ?? "revoked") !== "revoked") {
      throw new Refusal("app_not_active", "The app has been revoked, which is final.");
    }
    if (input.rollout === null && locked.stableVersion !== null) await finishRollout(tx, ctx, locked);
    const app = appRecord(await tx.app.update({ where: { id }, data }));
    const changes = Object.entries(await auditedSettings(tx, app)).filter(
      ([setting, value]) => !isDeepStrictEqual(value, before[setting]),
    );
    const details = Object.fromEntries(
      changes.map(([setting, to]) => [setting, { from: before[setting] ?? null, to }]),
    );
    if (changes.length > 0) recordEvent(tx, ctx, { name: "app.updated", app, details });
    return app;
  }).catch(refuseTakenName);
  return appView(ctx, updated);
}
