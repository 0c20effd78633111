import type { Diff } from "@/lib/contracts/configs";
import type { Drift } from "@/lib/contracts/delivery";
import type { Answer } from "@/lib/contracts/endpoints";
import type { Change } from "@/lib/domain/diff/field-diff";
import type { SealedText } from "@/lib/domain/document/tree";
import { Refusal } from "@/lib/domain/errors";
import { whyNotActive } from "@/lib/domain/lifecycle";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { storedDiff } from "@/lib/server/configs/compare";
import type { Context } from "@/lib/server/context";
import { isUuid } from "@/lib/server/platform/db/database";
import type { Prisma } from "@/lib/server/platform/db/generated/client";

export type DriftRecord = Prisma.DriftGetPayload<{ include: { gateway: true } }>;
type DriftSummary = Omit<DriftRecord, "text" | "baseText" | "changes">;

export function driftView({ id, gateway, version, createdAt, problem }: DriftSummary): Drift {
  return { id, gateway: gateway.name, version, created_at: createdAt.toISOString(), problem };
}

export async function findDrift({ db }: Context, app: AppRecord, id: string): Promise<DriftRecord> {
  const drift = isUuid(id)
    ? await db.drift.findUnique({ where: { id, gateway: { appId: app.id } }, include: { gateway: true } })
    : null;
  if (!drift) throw new Refusal("not_found", "No such drift. It may have been settled.");
  return drift;
}

export function whyNotProposable({ text, rendering, version }: DriftRecord, app: AppRecord): string | undefined {
  if (text === null) return "There is no edit to propose.";
  if (rendering) return "The edit was made to the Portkey rendering. Make the same change in the app's settings.";
  return version === app.liveVersion
    ? undefined
    : `The edit was made to v${version}, and v${app.liveVersion} is live. Make it again in the app's settings.`;
}

async function judgeDrift(
  ctx: Context,
  { id, format: own }: AppRecord,
  { baseText, text, rendering }: DriftRecord,
): Promise<Pick<Diff, "risks" | "findings">> {
  if (baseText === null || text === null) return { risks: [], findings: [] };
  const format = rendering ? "portkey" : own;
  const { risks, findings } = await storedDiff(ctx, { id, format }, baseText as SealedText, text as SealedText);
  return { risks, findings };
}

export async function readDrift(ctx: Context, app: AppRecord, id: string): Promise<Answer<"getDrift">> {
  const drift = await findDrift(ctx, app, id);
  const obstacle = whyNotProposable(drift, app) ?? whyNotActive(app, ctx.now()) ?? null;
  return {
    ...driftView(drift),
    changes: JSON.parse(drift.changes) as Change[],
    ...(await judgeDrift(ctx, app, drift)),
    base_content: drift.baseText,
    content: drift.text,
    obstacle,
  };
}
