import { subHours } from "date-fns";
import type { Answer } from "@/lib/contracts/endpoints";
import type { LogFilters } from "@/lib/contracts/logs";
import { METRICS, judgeTrend, type Sample } from "@/lib/domain/logs/impact";
import { timeSteps } from "@/lib/domain/time-steps";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { findVersion } from "@/lib/server/configs/version-record";
import type { Context } from "@/lib/server/context";
import { totalsByStep } from "./store/minutes";
import { sampleVersion } from "./store/sample-version";
import { resolveScope } from "./visible-logs";

const MAX_MARKS = 200;
const NO_TRAFFIC = { requests: 0, errors: 0, blocks: 0, latency: null, cost: 0 };

export async function measureTraffic(ctx: Context, filters: LogFilters): Promise<Answer<"getTraffic">> {
  const { to = ctx.now(), from = subHours(to, 24) } = filters;
  const scope = await resolveScope(ctx, { ...filters, from, to });
  const edges = timeSteps(from, to);
  const totals = await totalsByStep(ctx, scope, edges);
  const where = { appId: { in: scope.appIds ?? [] }, createdAt: { gte: from, lte: to } };
  const versions = await ctx.db.version.findMany({
    where,
    select: { number: true, createdAt: true },
    orderBy: { createdAt: "desc" },
    take: MAX_MARKS,
  });
  return {
    buckets: edges.slice(1).map((end, index) => ({
      start: (edges[index] ?? end).toISOString(),
      end: end.toISOString(),
      ...(totals.find(({ step }) => step === index + 1) ?? NO_TRAFFIC),
    })),
    versions: versions.reverse().map(({ number, createdAt }) => ({ number, created_at: createdAt.toISOString() })),
  };
}

export async function measureImpact(ctx: Context, app: AppRecord, reference: string): Promise<Answer<"getImpact">> {
  const { number } = await findVersion(ctx.db, app.id, reference);
  const [earlier, later] = await Promise.all([
    sampleVersion(ctx, app, number - 1, "last"),
    sampleVersion(ctx, app, number, "first"),
  ]);
  const toFigure = ({ count, mean }: Sample): { value: number | null; sample: number } => ({
    value: count > 0 ? mean : null,
    sample: count,
  });
  return {
    metrics: METRICS.map((name) => {
      const [before, after] = [earlier[name], later[name]];
      return { name, before: toFigure(before), after: toFigure(after), trend: judgeTrend(name, before, after) };
    }),
  };
}
