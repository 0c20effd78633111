import type { Session } from "@/lib/contracts/accounts";
import type { Page, PageQuery } from "@/lib/contracts/common";
import { Refusal } from "@/lib/domain/errors";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Context, PersonContext } from "@/lib/server/context";
import { isUuid } from "@/lib/server/platform/db/database";
import { pageArguments, toPage } from "@/lib/server/platform/db/paging";
import { endSessions } from "./end-sessions";
import { startSession, type IssuedToken } from "./start-session";

export async function listSessions(ctx: Context, query: PageQuery): Promise<Page<Session>> {
  const { after, ...page } = pageArguments(query);
  const rows = await ctx.db.session.findMany({
    where: { ...after, userId: ctx.actor.id, expiresAt: { gt: ctx.now() } },
    ...page,
  });
  return toPage(rows, query, (row) => ({
    id: row.id,
    kind: row.kind,
    name: row.name,
    address: row.address,
    created_at: row.createdAt.toISOString(),
    last_used_at: row.lastUsedAt?.toISOString() ?? null,
    expires_at: row.expiresAt.toISOString(),
    current: row.id === ctx.session?.id,
  }));
}

export async function endSession(ctx: Context, id: string): Promise<void> {
  const where = { id, userId: ctx.actor.id };
  await transact(ctx, async (tx) => {
    const session = isUuid(id) ? await tx.session.findUnique({ where }) : null;
    if (!session || (await endSessions(tx, where)) === 0) throw new Refusal("not_found", "No such session.");
    const target = { id, name: ctx.actor.email ?? "" };
    recordEvent(tx, ctx, { name: "session.ended", target, details: { kind: session.kind } });
  });
}

export async function createOwnToken(ctx: PersonContext, name: string | undefined): Promise<IssuedToken> {
  // Otherwise a stolen token could renew itself for ever.
  if (ctx.session?.kind !== "browser") {
    throw new Refusal("forbidden", "A token cannot make another token. Use the console, or POST /api/v1/tokens.");
  }
  const owner = { ...ctx.principal, tenantId: ctx.tenantId };
  return startSession(ctx, owner, { kind: "token", method: "session", name, parentId: ctx.session.id });
}
