import { subDays, subMilliseconds } from "date-fns";
import type { ActivityFilters, ActivityItem } from "@/lib/contracts/activity";
import type { Answer } from "@/lib/contracts/endpoints";
import type { Context } from "@/lib/server/context";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { allOf, matching, needsRows } from "./conditions";
import { indexLeaves } from "./index-leaves";

const { sql } = Prisma;
const DEFAULT_DAYS = 31;
const QUARTER_MS = 15 * 60_000;

/** By the quarter of an hour, from which a browser can make days in any zone. Prisma cannot group by an expression. */
export async function countActivity(ctx: Context, filters: ActivityFilters): Promise<Answer<"countActivity">> {
  const { to, from = subDays(to ?? ctx.now(), DEFAULT_DAYS) } = filters;
  if (filters.path) await indexLeaves(ctx);
  const where = (...more: (Prisma.Sql | undefined)[]): Prisma.Sql => allOf(matching(ctx, filters), ...more);
  const rowsFrom = (start: Date, end?: Date): Prisma.Sql =>
    sql`SELECT date_bin('15 minutes', created_at, 'epoch'), stream, 1 FROM activity
      WHERE ${where(sql`created_at >= ${start}`, end && sql`created_at <= ${end}`)}`;

  // Whole quarters have been counted already, though only by app, stream and status. Only the rows at the period's edges are read.
  const wholeStart = new Date(Math.ceil(Number(from) / QUARTER_MS) * QUARTER_MS);
  const wholeEnd = to && new Date(Math.floor(Number(to) / QUARTER_MS) * QUARTER_MS);
  const parts =
    needsRows(filters) || (wholeEnd && wholeEnd <= wholeStart)
      ? [rowsFrom(from, to)]
      : [
          rowsFrom(from, subMilliseconds(wholeStart, 1)),
          sql`SELECT start, stream, count FROM activity_counts WHERE ${where(sql`start >= ${wholeStart}`, wholeEnd && sql`start < ${wholeEnd}`)}`,
          ...(wholeEnd ? [rowsFrom(wholeEnd, to)] : []),
        ];
  const rows = await ctx.db.$queryRaw<{ start: Date; stream: ActivityItem["stream"]; count: number }[]>`
    SELECT start, stream, sum(count)::int AS count FROM (${Prisma.join(parts, " UNION ALL ")}) AS parts (start, stream, count)
    GROUP BY 1, 2 ORDER BY 1 DESC`;
  return { buckets: rows.map((row) => ({ ...row, start: row.start.toISOString() })) };
}
