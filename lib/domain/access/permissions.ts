import { ROLES, type Principal, type Role, type Scope } from "./principal";
import { memberAccess, type AccessRules } from "./rules";

type Grant = { roles: readonly Role[]; scopes: readonly Scope[]; refusal: string };

const UPDATERS: Role[] = ["admin", "approver"];
const READERS: Role[] = [...UPDATERS, "auditor"];
const REQUESTERS: Role[] = [...UPDATERS, "member"];

const GRANTS = {
  person: { roles: ROLES, scopes: [], refusal: "Only a person can do this, not an API key." },
  "apps.read": { roles: ROLES, scopes: ["config:read"], refusal: "Reading apps needs the config:read scope." },
  "config.preview": {
    roles: ROLES,
    scopes: ["config:read", "config:write", "requests:submit"],
    refusal: "A preview needs the config:read, config:write or requests:submit scope.",
  },
  "config.edit": {
    roles: UPDATERS,
    scopes: ["config:write"],
    refusal: "Editing and rolling back need the LLM Gateway – Update permission, which admins and approvers hold.",
  },
  "config.deliver": { roles: [], scopes: ["config:deliver"], refusal: "Only a config:deliver key can fetch secrets." },
  "drift.settle": {
    roles: UPDATERS,
    scopes: [],
    refusal: "Settling a drift needs the LLM Gateway – Update permission, which admins and approvers hold.",
  },
  "history.read": {
    roles: READERS,
    scopes: ["config:read"],
    refusal: "History is for admins, approvers and auditors.",
  },
  "rollback.preview": {
    roles: READERS,
    scopes: ["config:read", "config:write"],
    refusal: "History is for admins, approvers and auditors.",
  },
  "requests.submit": {
    roles: REQUESTERS,
    scopes: ["requests:submit"],
    refusal: "You may not request changes to this app.",
  },
  "requests.read": { roles: ROLES, scopes: ["requests:submit"], refusal: "This needs the requests:submit scope." },
  "requests.read_all": { roles: READERS, scopes: [], refusal: "You can follow only your own requests." },
  "requests.decide": {
    roles: UPDATERS,
    scopes: [],
    refusal: "Deciding a request needs the LLM Gateway – Update permission, which admins and approvers hold.",
  },
  "requests.withdraw": {
    roles: REQUESTERS,
    scopes: ["requests:submit"],
    refusal: "Only its requester can withdraw a request.",
  },
  "audit.read": {
    roles: READERS,
    scopes: ["audit:read"],
    refusal: "The audit log is for admins, approvers and auditors.",
  },
  "audit.api": { roles: [], scopes: ["audit:read"], refusal: "This API takes only a key with the scope audit:read." },
  "logs.read": {
    roles: READERS,
    scopes: ["logs:read"],
    refusal: "Request logs are for admins, approvers and auditors.",
  },
  "logs.write": { roles: [], scopes: ["logs:write"], refusal: "Only a logs:write key can send request logs." },
  "logs.list_api": { roles: [], scopes: ["logs:read"], refusal: "This API takes only a key with the scope logs:read." },
  "logs.export_api": { roles: [], scopes: ["logs:export"], refusal: "This API takes only a log export key." },
  "logs.csv": { roles: READERS, scopes: [], refusal: "Request logs are for admins, approvers and auditors." },
  "metrics.read": { roles: [], scopes: [], refusal: "The metrics take only the key in GATEBOOK_METRICS_KEY." },
  administer: { roles: ["admin"], scopes: [], refusal: "Only an admin can do this." },
} satisfies Record<string, Grant>;

export type Permission = keyof typeof GRANTS;

export const PERMISSIONS = Object.keys(GRANTS) as Permission[];

export type GuardedApp = { id: string; access: AccessRules };

/** Members and keys that are bound to an app know of only some apps. */
export function seesEveryApp(principal: Principal): boolean {
  return principal.type === "user" ? principal.role !== "member" : principal.appId === null;
}

/** Whether the app exists, as far as this principal may know. */
export function canSee(principal: Principal, app: GuardedApp): boolean {
  if (seesEveryApp(principal)) return true;
  return principal.type === "api_key" ? principal.appId === app.id : memberAccess(app.access, principal).view;
}

/** The one predicate behind every route, page and button. */
export function can(principal: Principal, permission: Permission, app?: GuardedApp): boolean {
  const { roles, scopes }: Grant = GRANTS[permission];
  if (app && !canSee(principal, app)) return false;
  if (principal.type === "api_key") return scopes.some((scope) => principal.scopes.includes(scope));
  if (app && principal.role === "member" && permission === "requests.submit")
    return memberAccess(app.access, principal).request;
  return roles.includes(principal.role);
}

/** The roles and the scopes that hold a permission. */
export function listHolders(permission: Permission): string[] {
  return [...GRANTS[permission].roles, ...GRANTS[permission].scopes];
}

export function refusalFor(principal: Principal, permission: Permission): string {
  const { roles, scopes, refusal }: Grant = GRANTS[permission];
  if (principal.type === "user" || roles.length + scopes.length === 0) return refusal;
  return scopes.length > 0 ? `This needs a key with the scope ${scopes.join(" or ")}.` : GRANTS.person.refusal;
}
