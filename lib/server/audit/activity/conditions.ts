import type { ActivityFilters } from "@/lib/contracts/activity";
import { visibleScope, type Context } from "@/lib/server/context";
import { escapeLike } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";

const { sql } = Prisma;

const containing = (text: string): string => `%${escapeLike(text)}%`;

export function allOf(...conditions: (Prisma.Sql | "" | false | undefined)[]): Prisma.Sql {
  return Prisma.join(
    conditions.filter((condition) => typeof condition === "object"),
    " AND ",
  );
}

/** A version that came from a request is also the work of its requester, and of each who approved it. */
function involves(text: string): Prisma.Sql {
  const isNamed = (column: string): Prisma.Sql =>
    sql`(${Prisma.raw(column)} ->> 'name' ILIKE ${containing(text)} OR ${Prisma.raw(column)} ->> 'email' ILIKE ${containing(text)})`;
  // Without OFFSET 0, Postgres would search all requests again for each page of a report.
  return sql`(${isNamed("actor")} OR stream = 'config' AND (
    EXISTS (SELECT 1 FROM change_requests r WHERE r.id = activity.change_request_id AND ${isNamed("r.requester")} OFFSET 0)
    OR EXISTS (SELECT 1 FROM approvals WHERE request_id = activity.change_request_id AND ${isNamed("approvals.actor")} OFFSET 0)))`;
}

/** It reads the narrow table of paths, and never a content. Within one stream it is a plain join, which Postgres can page. */
function changesField(text: string, stream: ActivityFilters["stream"]): Prisma.Sql {
  const matches = sql`changed_paths USING (content_id) WHERE paths ILIKE ${containing(text)}`;
  const byStream = {
    config: sql`EXISTS (SELECT 1 FROM versions v JOIN ${matches} AND v.app_id = activity.app_id AND v.number = activity.version)`,
    change_request: sql`EXISTS (SELECT 1 FROM change_requests r JOIN ${matches} AND r.id = activity.change_request_id)`,
  };
  if (stream) return byStream[stream];
  return sql`(stream = 'config' AND ${byStream.config} OR stream = 'change_request' AND ${byStream.change_request})`;
}

/** Whether the filters ask for more than `activity_counts` knows. */
export function needsRows({
  actor,
  actor_contains: name,
  path,
  current_status: current,
  per,
}: ActivityFilters): boolean {
  return [actor, name, path, current, per].some(Boolean);
}

/** All filters but the period, as a condition on `activity`, so that the list, the chart and the report agree. */
export function matching(ctx: Context, filters: ActivityFilters): Prisma.Sql {
  const { stream, status, app, actor, actor_contains: name, path, current_status: current, per } = filters;
  const { tenantId, appId } = visibleScope(ctx);
  const isWantedStep = allOf(
    sql`tenant_id = ${tenantId}::uuid`,
    status && sql`status = ${status}`,
    actor && sql`(actor_id = ${actor} OR actor_email = ${actor.toLowerCase()})`,
    name && involves(name),
  );
  // Of a request's steps that match, the last stands for it.
  const isLastStep = sql`NOT EXISTS (
    SELECT 1 FROM activity later WHERE change_request_id = activity.change_request_id
      AND stream = 'change_request' AND serial > activity.serial AND ${isWantedStep})`;
  return allOf(
    isWantedStep,
    appId && sql`app_id = ${appId}::uuid`,
    stream && sql`stream = ${stream}`,
    app && sql`app_id = (SELECT id FROM apps WHERE tenant_id = ${tenantId}::uuid AND name = ${app})`,
    path && changesField(path, stream),
    per &&
      sql`(stream = 'config' OR ${isLastStep} AND NOT EXISTS (
        SELECT 1 FROM change_requests r WHERE r.id = activity.change_request_id AND r.applied_version IS NOT NULL
      ) AND NOT EXISTS (SELECT 1 FROM change_requests WHERE resubmitted_from = activity.change_request_id))`,
    current &&
      sql`stream = 'change_request' AND change_request_id IN (
        SELECT id FROM change_requests WHERE tenant_id = ${tenantId}::uuid AND status = ${current}::request_status
      ) AND ${isLastStep}`,
  );
}
