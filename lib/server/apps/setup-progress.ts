import type { Answer } from "@/lib/contracts/endpoints";
import { findMembership } from "@/lib/domain/access/groups";
import { can } from "@/lib/domain/access/permissions";
import { toDefinition } from "@/lib/server/access/groups/memberships";
import { toPerson } from "@/lib/server/access/sign-in/authenticate";
import type { AppRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import { hasLogs } from "@/lib/server/request-logs/store/usage";

type Progress = Answer<"getSetupProgress">;
type Colleagues = Pick<Progress, "has_colleague" | "next_colleague">;

async function findColleagues({ db, tenantId, principal }: Context, app: AppRecord): Promise<Colleagues> {
  const [users, groups] = await Promise.all([
    db.user.findMany({ where: { tenantId, disabled: false, id: { not: principal.id } }, orderBy: { serial: "desc" } }),
    db.group.findMany({ where: { tenantId } }),
  ]);
  const candidates = users.flatMap((user) => {
    const person = toPerson(
      user,
      groups.flatMap((group) => findMembership(group.name, toDefinition(group), user) ?? []),
    );
    // Naming someone does not help if their role cannot ask, or a rule denies them.
    const named = { ...app.access, request: { ...app.access.request, emails: [user.email] } };
    if (!can(person, "requests.submit", { ...app, access: named })) return [];
    const hasJoined = user.passwordHash !== null || user.oidcSubject !== null;
    return { email: user.email, has_access: can(person, "requests.submit", app), has_joined: hasJoined };
  });
  if (candidates.some((one) => one.has_access && one.has_joined)) return { has_colleague: true, next_colleague: null };
  return { has_colleague: false, next_colleague: candidates[0] ?? null };
}

export async function getSetupProgress(ctx: Context, app: AppRecord): Promise<Progress> {
  const [gateways, logs, colleagues] = await Promise.all([
    ctx.db.gateway.count({ where: { appId: app.id } }),
    hasLogs(ctx.db, app.id),
    findColleagues(ctx, app),
  ]);
  return {
    has_gateway: gateways > 0,
    has_logs: logs,
    has_policy: app.policySet !== null,
    ...colleagues,
  };
}
