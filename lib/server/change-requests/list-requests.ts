import type { Answer, Query } from "@/lib/contracts/endpoints";
import { REQUEST_STATUSES, type RequestStatus } from "@/lib/domain/requests";
import type { Context } from "@/lib/server/context";
import { containing } from "@/lib/server/platform/db/database";
import type { Prisma } from "@/lib/server/platform/db/generated/client";
import { cutPage, decodeCursor, encodeCursor, pageArguments, toPage } from "@/lib/server/platform/db/paging";
import { loadSetbacks } from "./read-aftermath";
import { REQUEST_PARTS, requestView, visibleRequests, type RequestRecord } from "./request-record";

type Where = Prisma.ChangeRequestWhereInput;
type Rows = { items: RequestRecord[]; next_cursor: string | null };

const TIMED: Where = {
  OR: [{ status: "scheduled" }, { status: "approved", revertAt: { not: null }, isRevertSettled: false }],
};

function visibleIn(ctx: Context, { app, revisions }: Query<"countRequests">): Where {
  return {
    ...visibleRequests(ctx),
    ...(app && { app: { name: app } }),
    ...(revisions === "newest" && { successor: null }),
  };
}

function matching(search: string): Where {
  const number = /^#?(\d{1,9})$/.exec(search)?.[1];
  return { OR: [{ title: containing(search) }, ...(number ? [{ number: Number(number) }] : [])] };
}

async function pageByTime({ db }: Context, where: Where[], query: Query<"listRequests">): Promise<Rows> {
  const { after, ...page } = pageArguments(query, query.order === "oldest" ? "asc" : "desc");
  const rows = await db.changeRequest.findMany({ where: { AND: [...where, after] }, include: REQUEST_PARTS, ...page });
  return toPage(rows, query, (row) => row);
}

/** A thread keeps its place in the queue, however often it is revised. */
async function pageByNumber({ db }: Context, where: Where[], query: Query<"listRequests">): Promise<Rows> {
  const [last] = query.cursor === undefined ? [] : decodeCursor(query.cursor, 9);
  const isAscending = query.order === "oldest";
  const rows = await db.changeRequest.findMany({
    where: { AND: where, number: isAscending ? { gt: last } : { lt: last } },
    include: REQUEST_PARTS,
    orderBy: { number: isAscending ? "asc" : "desc" },
    take: query.limit + 1,
  });
  return cutPage(rows, query.limit, ({ number }) => encodeCursor(number));
}

export async function listRequests(ctx: Context, query: Query<"listRequests">): Promise<Answer<"listRequests">> {
  const where = [
    visibleIn(ctx, query),
    { status: query.status },
    query.timed ? TIMED : {},
    ...(query.search ? [matching(query.search)] : []),
  ];
  const { items, next_cursor } = await (query.revisions === "newest" ? pageByNumber : pageByTime)(ctx, where, query);
  const counts = await ctx.db.$queryRaw<{ number: number; count: number }[]>`
    SELECT number, count(*)::int FROM change_requests r JOIN comments ON request_id = r.id
    WHERE tenant_id = ${ctx.tenantId}::uuid AND number = ANY(${items.map(({ number }) => number)}::int[]) GROUP BY 1`;
  const findSetbacks = await loadSetbacks(ctx, items);
  return {
    items: items.map((request) => ({
      ...requestView(ctx, request),
      ...findSetbacks(request),
      comment_count: counts.find(({ number }) => number === request.number)?.count ?? 0,
    })),
    next_cursor,
  };
}

export async function countRequests(ctx: Context, query: Query<"countRequests">): Promise<Answer<"countRequests">> {
  const groups = await ctx.db.changeRequest.groupBy({ by: ["status"], where: visibleIn(ctx, query), _count: true });
  const counts = REQUEST_STATUSES.map((status) => [
    status,
    groups.find((group) => group.status === status)?._count ?? 0,
  ]);
  return Object.fromEntries(counts) as Record<RequestStatus, number>;
}
