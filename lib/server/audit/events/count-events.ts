import { min } from "date-fns";
import type { Answer, Query } from "@/lib/contracts/endpoints";
import { timeSteps } from "@/lib/domain/time-steps";
import type { Context } from "@/lib/server/context";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { estimateFailures, estimateMatches } from "./sample-events";
import { firstNumbersFrom, findPeriod, selectEvents, toWhereClause } from "./selection";

export async function countEvents(ctx: Context, filters: Query<"countEvents">): Promise<Answer<"countEvents">> {
  const { db, tenantId } = ctx;
  const selection = await selectEvents(ctx, filters);
  const { start, end = ctx.now() } = findPeriod(filters, ctx.now());
  const times = timeSteps(
    start ?? (await db.tenant.findUniqueOrThrow({ where: { id: tenantId } })).createdAt,
    min([end, ctx.now()]),
  );
  const edges = (await firstNumbersFrom(db, tenantId, times, selection.last)).map((edge) =>
    Math.max(edge, selection.first),
  );

  async function countsWith(conditions: Prisma.Sql[]): Promise<number[]> {
    if (conditions.length === 0) return edges.slice(1).map((edge, index) => edge - (edges[index] ?? edge));
    const rows = await db.$queryRaw<{ bucket: number; count: bigint }[]>`
      SELECT width_bucket(sequence, ${edges}::bigint[]) AS bucket, count(*) FROM audit_events
      WHERE ${toWhereClause({ ...selection, conditions })} GROUP BY 1`;
    return edges.map((_, index) => Number(rows.find(({ bucket }) => bucket === index + 1)?.count ?? 0));
  }
  const estimates = filters.estimate && filters.search ? await estimateMatches(db, selection, edges) : undefined;
  const [counts, failures] = await Promise.all([
    estimates ?? countsWith(selection.conditions),
    estimates
      ? estimateFailures(db, selection, edges)
      : countsWith([...selection.conditions, Prisma.sql`outcome = 'failure'`]),
  ]);
  return {
    buckets: times.slice(1).map((time, index) => ({
      start: (times[index] ?? time).toISOString(),
      end: time.toISOString(),
      // Failures have a sample of their own, which can find what the other missed.
      count: Math.max(counts[index] ?? 0, failures[index] ?? 0),
      failures: failures[index] ?? 0,
    })),
    is_estimate: estimates !== undefined,
  };
}
