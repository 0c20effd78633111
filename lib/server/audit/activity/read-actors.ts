import type { Answer } from "@/lib/contracts/endpoints";
import type { Actor } from "@/lib/domain/access/principal";
import type { Context } from "@/lib/server/context";
import { matching } from "./conditions";

const MAX_ACTORS = 1000;

/** Only those whom the log names, so it tells no more than the log does. It hops along an index, from one actor to the next. */
export async function readActors(ctx: Context): Promise<Answer<"listActors">> {
  const isVisible = matching(ctx, {});
  const rows = await ctx.db.$queryRaw<{ actor: Actor }[]>`
    WITH RECURSIVE acted AS (
      (SELECT actor_id, actor FROM activity WHERE ${isVisible} ORDER BY actor_id LIMIT 1)
      UNION ALL SELECT next.* FROM acted, LATERAL (
        SELECT actor_id, actor FROM activity WHERE ${isVisible} AND actor_id > acted.actor_id ORDER BY actor_id LIMIT 1
      ) AS next
    ), named AS (
      SELECT actor FROM acted
      UNION SELECT actor FROM approvals WHERE request_id IN (SELECT id FROM change_requests WHERE ${isVisible})
    )
    SELECT actor FROM (SELECT DISTINCT ON (actor ->> 'id') actor FROM named) AS actors
    ORDER BY lower(actor ->> 'name'), actor ->> 'email' LIMIT ${MAX_ACTORS}`;
  return { items: rows.map(({ actor }) => actor) };
}
