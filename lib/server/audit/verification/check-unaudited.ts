import { assertVerified } from "@/lib/proof/verification-error";
import type { Acting } from "@/lib/server/context";
import { Prisma } from "@/lib/server/platform/db/generated/client";

/** The other direction: rows that no event vouches for. It relies on the events' columns, so check the ledger first. */
export async function checkUnvouched({ db, tenantId }: Acting): Promise<void> {
  const lacksEvent = (condition: Prisma.Sql): Prisma.Sql =>
    Prisma.sql`NOT EXISTS (SELECT 1 FROM audit_events e WHERE e.tenant_id = ${tenantId}::uuid AND e.target_id = r.id::text AND ${condition})`;
  const own = Prisma.sql`r.tenant_id = ${tenantId}::uuid`;
  const [found] = await db.$queryRaw<{ problem: string }[]>`
    WITH made AS (
      SELECT target_id, count(*) AS newest FROM audit_events WHERE tenant_id = ${tenantId}::uuid AND target_type = 'config' GROUP BY 1
    ), app AS (
      SELECT r.id, name, live_version, coalesce(newest, 0) AS newest FROM apps r LEFT JOIN made ON target_id = r.id::text WHERE ${own}
    )
    SELECT format('Version %s of %s has no event.', number, name) AS problem
      FROM app JOIN versions ON app_id = app.id WHERE number NOT BETWEEN 1 AND newest
    UNION ALL SELECT format('The live version of %s is %s, but the ledger ends at version %s.', name, live_version, newest)
      FROM app WHERE live_version <> newest
    UNION ALL SELECT format('Request %s has no event.', r.id)
      FROM change_requests r WHERE ${own} AND ${lacksEvent(Prisma.sql`event_name = 'change_request.submitted'`)}
    UNION ALL SELECT format('The approval of request %s by %s has no event.', r.id, coalesce(actor ->> 'email', approver_id::text))
      FROM change_requests r JOIN approvals ON request_id = r.id
      WHERE ${own} AND ${lacksEvent(Prisma.sql`event_name = 'change_request.approval_added' AND initiator_id = approver_id::text`)}
    UNION ALL SELECT format('A comment on request %s has no event.', r.id)
      FROM change_requests r JOIN comments ON request_id = r.id WHERE ${own} GROUP BY r.id
      HAVING count(*) > (SELECT count(*) FROM audit_events e WHERE e.tenant_id = ${tenantId}::uuid AND e.target_id = r.id::text
        AND event_name IN ('change_request.commented', 'change_request.changes_requested'))
    UNION ALL SELECT format('Request %s is %s without an event.', r.id, status)
      FROM change_requests r WHERE ${own} AND status <> 'pending' AND ${lacksEvent(Prisma.sql`event_name = 'change_request.' || status`)}
    UNION ALL SELECT format('The revert of request %s was called off without an event.', r.id)
      FROM change_requests r WHERE ${own} AND is_revert_settled AND ${lacksEvent(Prisma.sql`event_name IN ('change_request.reverted', 'change_request.revert_failed')`)}
    LIMIT 1`;
  assertVerified(!found, found?.problem ?? "");
}
