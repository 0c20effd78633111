import { min } from "date-fns";
import type { Answer } from "@/lib/contracts/endpoints";
import type { EventFilters } from "@/lib/contracts/event-filters";
import { timeSteps } from "@/lib/domain/time-steps";
import type { Context } from "@/lib/server/context";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { firstNumbersFrom, findPeriod, selectEvents, toWhereClause } from "./selection";

export async function countEvents(ctx: Context, filters: EventFilters): Promise<Answer<"countEvents">> {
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
  const [counts, failures] = await Promise.all([
    countsWith(selection.conditions),
    countsWith([...selection.conditions, Prisma.sql`outcome = 'failure'`]),
  ]);
  return {
    buckets: times.slice(1).map((time, index) => ({
      start: (times[index] ?? time).toISOString(),
      end: time.toISOString(),
      count: counts[index] ?? 0,
      failures: failures[index] ?? 0,
    })),
  };
}
