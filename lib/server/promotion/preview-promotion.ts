import type { Body } from "@/lib/contracts/endpoints";
import type { PromotionPreview } from "@/lib/contracts/promotion";
import { visibleRequests } from "@/lib/server/change-requests/request-record";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { diffView } from "@/lib/server/configs/compare";
import { prepareJudgedChange } from "@/lib/server/configs/prepare-change";
import type { Context } from "@/lib/server/context";
import { findTarget, planPromotion, promotionsBetween } from "./plan-promotion";
import type { PromotionRecord } from "@/lib/server/change-requests/promotion-record";

async function findPending(ctx: Context, source: AppRecord, target: AppRecord): Promise<PromotionPreview["pending"]> {
  const open = await ctx.db.changeRequest.findFirst({
    where: {
      ...promotionsBetween(source, target),
      AND: visibleRequests(ctx),
      status: { in: ["pending", "scheduled"] },
    },
    orderBy: { serial: "desc" },
  });
  return open && { id: open.id, number: open.number, to_version: (open.promotion as PromotionRecord).to_version };
}

export async function previewPromotion(
  ctx: Context,
  source: AppRecord,
  input: Body<"previewPromotion">,
): Promise<PromotionPreview> {
  const target = await findTarget(ctx, source, input.to);
  const { promotion, live, carried } = await planPromotion(ctx, source, target, input);
  const known = {
    from_version: promotion.from_version,
    to_version: promotion.to_version,
    pending: await findPending(ctx, source, target),
    live_version: target.liveVersion,
    live_content: live,
  };
  if (carried.conflicts) return { ...known, conflicts: carried.conflicts, secrets_needed: [], result: null };
  const proposal = { via: "promotion", goesLive: false } as const;
  const options = { withFindings: true, supplied: carried.supplied };
  const { change, judgement } = await prepareJudgedChange(ctx, target, carried.text, proposal, options);
  return {
    ...known,
    conflicts: [],
    secrets_needed: carried.needed.map(({ path, isPart }) => ({ path, is_part: isPart })),
    result: { diff: diffView(ctx, change, change.findings, judgement), content: change.text },
  };
}
