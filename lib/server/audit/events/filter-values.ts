import type { Answer } from "@/lib/contracts/endpoints";
import type { FILTER_COLUMNS } from "@/lib/contracts/event-filters";
import { canSee } from "@/lib/domain/access/permissions";
import { appRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { parseEvent } from "./event-rows";
import { visibilityConditions } from "./selection";

const MAX_VALUES = 200;

export async function filterValues(ctx: Context): Promise<Answer<"getAuditFilters">> {
  const { db, tenantId, principal } = ctx;
  const visible = Prisma.join([Prisma.sql`tenant_id = ${tenantId}::uuid`, ...visibilityConditions(ctx)], " AND ");

  /** Hops from each value to the next in the index. DISTINCT would read every event. */
  async function distinctValues(name: (typeof FILTER_COLUMNS)[number]): Promise<string[]> {
    const column = Prisma.raw(name);
    const rows = await db.$queryRaw<{ value: string }[]>`
      WITH RECURSIVE found (value) AS (
        SELECT min(${column}) FROM audit_events WHERE ${visible}
        UNION ALL SELECT (SELECT min(${column}) FROM audit_events WHERE ${visible} AND ${column} > value) FROM found WHERE value IS NOT NULL
      ) SELECT value FROM found WHERE value IS NOT NULL LIMIT ${MAX_VALUES}`;
    return rows.map(({ value }) => value);
  }

  const [eventNames, initiatorIds] = [await distinctValues("event_name"), await distinctValues("initiator_id")];
  const latest = await db.$queryRaw<{ id: string; canonical: string }[]>`
    SELECT who AS id, (SELECT canonical FROM audit_events WHERE ${visible} AND initiator_id = who ORDER BY sequence DESC LIMIT 1)
    FROM unnest(${initiatorIds}::text[]) AS who`;
  const apps = (await db.app.findMany({ where: { tenantId } })).map(appRecord).filter((app) => canSee(principal, app));
  return {
    actions: await distinctValues("action"),
    outcomes: await distinctValues("outcome"),
    event_types: await distinctValues("event_type"),
    event_names: eventNames,
    initiator_types: await distinctValues("initiator_type"),
    initiator_ids: initiatorIds,
    initiators: latest.map(({ id, canonical }) => ({
      id,
      name: parseEvent({ canonical, signature: "" }).initiator.name,
    })),
    target_types: await distinctValues("target_type"),
    request_methods: await distinctValues("request_method"),
    request_ips: await distinctValues("request_ip"),
    tags: [
      ...new Set([
        ...eventNames.map((name) => name.slice(0, name.indexOf("."))),
        ...apps.map(({ name }) => `app:${name}`),
      ]),
    ].sort(),
  };
}
