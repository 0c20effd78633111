import type { GroupDefinition } from "./access/groups";
import type { Actor, Role, Scope } from "./access/principal";
import type { AccessRules } from "./access/rules";
import type { Action, EventType, Outcome, ResourceType } from "./cadf";
import type { Trouble } from "./delivery/gateway-state";
import type { Operation } from "./formats/operation";
import type { LifecycleStatus } from "./lifecycle";
import type { Policy, PolicyRecord } from "./policies/policy";
import type { RiskCode } from "./risks/risk";

type VersionDetails = {
  version: number;
  version_id: string;
  operation: Operation;
  actor: Actor;
  requested_by: Actor | null;
  created_at: string;
  content_hash: string;
  changes_hash: string;
  message: string | null;
  sections: string[];
  /** The first changed paths; `change_count` says how many there were. */
  paths: string[];
  change_count: number;
  risk_codes: RiskCode[];
  restored_version: number | null;
  undone_version?: number;
  change_request_id: string | null;
  /** The ids of those who approved its request, in order of their ids. */
  approver_ids?: string[];
  policies?: PolicyRecord;
  override_reason?: string;
};

type RequestDetails = { base_version: number; content_hash: string };
type Decision = RequestDetails & { status: string; reason: string | null; applied_version: number | null };
type CommentDetails = RequestDetails & {
  comment_id: string;
  actor: Actor;
  text: string;
  path: string | null;
  created_at: string;
};
type RevertDetails = RequestDetails & { reverted_version: number | null; problem: string | null };
type Transition<T> = { from: T; to: T };
/** A summary of a flood says how many refusals it stands for, since when, and from where. */
type Coalesced = { coalesced?: number; since?: string; addresses?: string[] };

/** What each event records. Paths and hashes only: never a config value or a credential. */
export type EventDetails = {
  "tenant.created": Record<string, never>;
  "config.created": VersionDetails & { format: string };
  "config.updated": VersionDetails;
  "config.rolled_back": VersionDetails;
  "config.delivered": { version: number; secrets: number; as?: string };
  "gateway.reported": { gateway: string; version: number; reload: string; verified?: boolean };
  "gateway.troubled": { gateway: string; version: number; state: Trouble; failed_version: number | null };
  "gateway.retried": { gateways: string[]; version: number };
  "gateway.forgotten": { gateway: string };
  "rollout.reached": { version: number; wave: number; gateways: string[] };
  "rollout.stopped": { version: number; rolled_back: boolean };
  "rollout.resumed": { version: number; excused: string[]; errors_accepted: boolean };
  "rollout.done": { version: number };
  "drift.reported": { gateway: string; drift_id: string; version: number; paths: string[] };
  "drift.settled": { gateway: string; drift_id: string; change_request_id: string | null };
  "app.updated": Record<string, Transition<string | number | object | null>>;
  "app.access_updated": Transition<AccessRules>;
  "app.secret_paths_updated": { always: string[]; never: string[] };
  /** For each version or request, by its id: `content_hash` and `changes_hash`, before and after. */
  "app.resealed": { contents: ({ id: string } & Transition<Record<string, string>>)[] };
  "events.exported": { format: string; count: number; filters: Record<string, unknown> };
  "changes.exported": { format: string } & Record<"path" | "actor_contains" | "from" | "to", string | null>;
  "evidence.exported": { from: string | null; to: string | null };
  "logs.exported": { format: string; from: string | null; to: string | null };
  "logs.expired": { day: string; rows: number };
  "ledger.verified": { size: number };
  "ledger.verification_failed": Record<string, never>;
  "version.status_changed": { version: number } & Transition<LifecycleStatus>;
  "change_request.submitted": RequestDetails & {
    title: string;
    requester: Actor;
    owner_id: string;
    created_at: string;
    paths: string[];
    required_approvals: number;
    changes_hash: string;
    description_hash: string;
    number: number;
    revision: number;
    replaces: string | null;
    continuation: string | null;
    follow_live: boolean;
    via: string;
    promotion: unknown;
    apply_at: string | null;
    revert_at: string | null;
  };
  "change_request.approval_added": RequestDetails & {
    actor: Actor;
    comment: string | null;
    created_at: string;
    risk_codes: RiskCode[];
  };
  "change_request.approved": Decision;
  "change_request.rejected": Decision;
  "change_request.failed": Decision;
  "change_request.stale": Decision;
  "change_request.withdrawn": Decision;
  "change_request.scheduled": Decision;
  "change_request.reverted": RevertDetails;
  "change_request.revert_failed": RevertDetails;
  /** `set` is the hash of all policies from then on, by which a version names those that judged it. */
  "policy.saved": Policy & { set: string | null };
  "policy.deleted": { set: string | null };
  "change_request.commented": CommentDetails;
  "change_request.changes_requested": CommentDetails;
  "webhook.created": { kind: string; host: string; topics: string[] };
  "webhook.deleted": Record<string, never>;
  "notification.tested": Record<string, never>;
  "user.created": { role: Role; invited: boolean };
  "user.updated": {
    role?: Transition<Role>;
    disabled?: Transition<boolean>;
    email?: Transition<string>;
    name?: Transition<string>;
    idp_groups?: Transition<string[]>;
    unknown_groups?: Transition<string | null>;
  };
  "user.invited": Record<string, never>;
  "user.password_changed": { by: "self" | "operator" };
  "user.identity_linked": { issuer: string; subject: string };
  "user.identity_unlinked": Record<string, never>;
  "group.created": GroupDefinition;
  "group.updated": Transition<GroupDefinition>;
  "group.deleted": Record<string, never>;
  "session.refused": Coalesced & { method: string; claimed?: { subject: string; email: string | null } };
  "access.denied": Coalesced & { route: string };
  "master_key.rotated": Record<string, never>;
  "user.invitation_accepted": Record<string, never>;
  "session.started": { kind: string; method: string };
  "session.ended": { kind: string };
  "key.created": { scopes: Scope[]; app: string | null; expires_at: string | null };
  "key.revoked": Record<string, never>;
  "category.created": { patterns_hash: string };
  "category.updated": { patterns_hash: string };
  "category.deleted": Record<string, never>;
};

export type EventName = keyof EventDetails;

/** Only versions have the target type `config`, so each version has exactly one such event. */
export type EventKind = {
  eventType: EventType;
  action: Action;
  outcome: Outcome;
  targetType: ResourceType;
};

function defineKinds(
  eventType: EventKind["eventType"],
): (action: Action, targetType: ResourceType, outcome?: Outcome) => EventKind {
  return (action, targetType, outcome = "success") => ({ eventType, action, outcome, targetType });
}

const [activity, control, monitor] = [defineKinds("activity"), defineKinds("control"), defineKinds("monitor")];

export const EVENT_KINDS: Record<EventName, EventKind> = {
  "tenant.created": activity("create", "customer"),
  "config.created": activity("create", "config"),
  "config.updated": activity("update", "config"),
  "config.rolled_back": activity("restore", "config"),
  "config.delivered": activity("read", "virtual_key"),
  "gateway.reported": monitor("update", "virtual_key"),
  "gateway.troubled": monitor("update", "virtual_key", "failure"),
  "gateway.retried": activity("start", "virtual_key"),
  "gateway.forgotten": activity("delete", "virtual_key"),
  "rollout.reached": activity("start", "virtual_key"),
  "rollout.stopped": monitor("stop", "virtual_key", "failure"),
  "rollout.resumed": activity("start", "virtual_key"),
  "rollout.done": monitor("update", "virtual_key"),
  "drift.reported": monitor("update", "virtual_key", "failure"),
  "drift.settled": activity("update", "virtual_key"),
  "app.updated": activity("update", "virtual_key"),
  "app.access_updated": control("update", "permission"),
  "app.secret_paths_updated": control("update", "virtual_key"),
  "app.resealed": control("update", "virtual_key"),
  "events.exported": activity("export", "system"),
  "changes.exported": activity("export", "system"),
  "evidence.exported": activity("export", "system"),
  "logs.exported": activity("export", "inference"),
  "logs.expired": activity("delete", "inference"),
  "ledger.verified": monitor("read", "system"),
  "ledger.verification_failed": monitor("read", "system", "failure"),
  "version.status_changed": activity("update", "virtual_key"),
  "change_request.submitted": activity("create", "permission", "pending"),
  "change_request.approval_added": control("authorize", "permission", "pending"),
  "change_request.approved": control("authorize", "permission"),
  "change_request.rejected": control("authorize", "permission", "failure"),
  "change_request.failed": activity("update", "permission", "failure"),
  "change_request.stale": activity("update", "permission", "failure"),
  "change_request.withdrawn": activity("stop", "permission"),
  "change_request.commented": activity("update", "permission"),
  "change_request.changes_requested": control("authorize", "permission", "pending"),
  "change_request.scheduled": control("authorize", "permission", "pending"),
  "change_request.reverted": activity("stop", "permission"),
  "change_request.revert_failed": activity("stop", "permission", "failure"),
  "policy.saved": control("update", "guardrail"),
  "policy.deleted": control("delete", "guardrail"),
  "webhook.created": activity("create", "plugin"),
  "webhook.deleted": activity("delete", "plugin"),
  "notification.tested": activity("start", "plugin"),
  "user.created": activity("create", "user"),
  "user.updated": activity("update", "user"),
  "user.invitation_accepted": activity("update", "user"),
  "user.invited": activity("update", "user"),
  "user.password_changed": control("update", "user"),
  "user.identity_linked": control("update", "user"),
  "user.identity_unlinked": control("update", "user"),
  "group.created": control("create", "team"),
  "group.updated": control("update", "team"),
  "group.deleted": control("delete", "team"),
  "session.refused": control("authenticate", "session", "failure"),
  "access.denied": control("access", "permission", "failure"),
  "master_key.rotated": control("update", "system"),
  "session.started": control("authenticate", "session"),
  "session.ended": activity("delete", "session"),
  "key.created": activity("create", "api_key"),
  "key.revoked": activity("delete", "api_key"),
  "category.created": activity("create", "guardrail"),
  "category.updated": activity("update", "guardrail"),
  "category.deleted": activity("delete", "guardrail"),
};

export const MAX_PATHS_IN_EVENT = 100;
