export const ROLES = ["admin", "approver", "auditor", "member"] as const;
export type Role = (typeof ROLES)[number];

export const SCOPES = [
  "config:read",
  "config:write",
  "requests:submit",
  "config:deliver",
  "audit:read",
  "logs:read",
  "logs:write",
  "logs:export",
] as const;
export type Scope = (typeof SCOPES)[number];

export const SCOPES_NEEDING_AN_APP: readonly Scope[] = ["config:deliver", "logs:write"];

export type Person = {
  type: "user";
  id: string;
  email: string;
  name: string;
  role: Role;
  groups: string[];
  /** Those that they may be in, because the identity provider did not say. */
  unconfirmedGroups?: string[];
};

export type KeyHolder = {
  type: "api_key";
  id: string;
  name: string;
  scopes: Scope[];
  appId: string | null;
  creatorId: string;
};

/** Whoever a verified credential stands for. */
export type Principal = Person | KeyHolder;

export const ACTOR_TYPES = ["user", "api_key", "system", "policy", "schedule", "rollout"] as const;

/** Who did something, as it is copied into a record. Renaming a person does not rewrite what they did. */
export type Actor = { type: (typeof ACTOR_TYPES)[number]; id: string; name: string; email: string | null };

export const SYSTEM: Actor = { type: "system", id: "system", name: "Gatebook", email: null };

export const SCHEDULE: Actor = { type: "schedule", id: "schedule", name: "Scheduler", email: null };

export const ROLLOUT: Actor = { type: "rollout", id: "rollout", name: "Staged rollout", email: null };

export function policyActor(name: string): Actor {
  return { type: "policy", id: `policy:${name}`, name, email: null };
}

/** Someone who failed to prove who they are. */
export const ANONYMOUS: Actor = { type: "user", id: "unknown", name: "Not signed in", email: null };

export function toActor(who: { id: string; name: string; email: string } | KeyHolder): Actor {
  const { id, name } = who;
  return "email" in who ? { type: "user", id, name, email: who.email } : { type: "api_key", id, name, email: null };
}

/** The person who answers for what a principal does. */
export function responsibleUserId(principal: Principal): string {
  return principal.type === "user" ? principal.id : principal.creatorId;
}
