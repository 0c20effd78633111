import type { Body } from "@/lib/contracts/endpoints";
import type { SealedText } from "@/lib/domain/document/tree";
import { Refusal } from "@/lib/domain/errors";
import type { Carried } from "@/lib/domain/promotion/carry-changes";
import { findApp, type AppRecord } from "@/lib/server/configs/app-record";
import { versionText } from "@/lib/server/configs/stored-content";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Context } from "@/lib/server/context";
import type { Prisma } from "@/lib/server/platform/db/generated/client";
import type { PromotionRecord } from "@/lib/server/change-requests/promotion-record";

type Plan = { promotion: PromotionRecord; live: SealedText; carried: Carried };

export async function findTarget(ctx: Context, source: AppRecord, name: string): Promise<AppRecord> {
  const target = await findApp(ctx, name);
  if (target.id === source.id) throw new Refusal("invalid_request", "An app cannot be promoted to itself.");
  if (target.format !== source.format)
    throw new Refusal(
      "invalid_request",
      `A promotion needs equal formats, but ${source.name} is ${source.format} and ${target.name} is ${target.format}.`,
    );
  return target;
}

export function promotionsBetween(source: AppRecord, target: AppRecord): Prisma.ChangeRequestWhereInput {
  return { appId: target.id, promotion: { path: ["app_id"], equals: source.id } };
}

async function findLastPromoted({ db }: Context, source: AppRecord, target: AppRecord): Promise<number> {
  const last = await db.changeRequest.findFirst({
    where: { ...promotionsBetween(source, target), appliedVersion: { not: null } },
    orderBy: { appliedVersion: "desc" },
    select: { promotion: true },
  });
  return (last?.promotion as PromotionRecord | undefined)?.to_version ?? 1;
}

export async function planPromotion(
  ctx: Context,
  source: AppRecord,
  target: AppRecord,
  input: Omit<Body<"promote">, "to">,
): Promise<Plan> {
  const to = input.to_version ?? source.liveVersion;
  const from = input.from_version ?? Math.min(to, await findLastPromoted(ctx, source, target));
  const proposed = await versionText(ctx.db, source, to);
  const base = await versionText(ctx.db, source, from);
  if (from > to) throw new Refusal("invalid_request", `from_version (${from}) is later than to_version (${to}).`);
  const live = await versionText(ctx.db, target);
  const { resolutions, secrets } = input;
  const carried = await runTask(ctx, "carryVersions", {
    format: target.format,
    base,
    live,
    proposed,
    resolutions,
    secrets,
  });
  return { promotion: { app_id: source.id, from_version: from, to_version: to }, live, carried };
}
