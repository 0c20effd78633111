export const EFFECTS = ["deny", "review", "auto_approve"] as const;
export type Effect = (typeof EFFECTS)[number];

export const DIRECT_WAYS = ["edit", "rollback", "undo"] as const;
export const REQUESTED_WAYS = ["request", "promotion"] as const;
/** The way by which a change comes. */
export type Via = (typeof DIRECT_WAYS)[number] | (typeof REQUESTED_WAYS)[number];

export const MAX_POLICIES = 100;
export const MAX_EXPRESSION_LENGTH = 4000;

export type Owners = { emails: string[]; groups: string[] };

/** All that decides what a policy does, and so all that the ledger vouches for. */
export type Policy = {
  name: string;
  when: string;
  effect: Effect;
  message: string;
  approvals: number;
  /** With neither emails nor groups, it is anyone who may approve. */
  approvers: Owners;
};

/** A policy that applies to a change. With `failure`, it applies only because its expression could not be worked out. */
export type Match = Policy & { failure?: string };

/** What a version keeps of the policies that judged it. `set` is the hash that the ledger gives their texts. */
export type PolicyRecord = { set: string; judged: string[]; matched: { policy: string; effect: Effect }[] };

export function isDirect(via: Via): boolean {
  return DIRECT_WAYS.some((way) => way === via);
}

/** A direct change cannot have a review, so it is stopped by that too. */
export function stopping(matches: Match[], via: Via): Match[] {
  return matches.filter(({ effect }) => effect === "deny" || (effect === "review" && isDirect(via)));
}

export function isOwner({ emails, groups }: Owners, person: { email: string; groups: string[] }): boolean {
  if (emails.length + groups.length === 0) return true;
  return emails.includes(person.email) || groups.some((group) => person.groups.includes(group));
}

export function describeReview({ approvals, approvers }: Pick<Policy, "approvals" | "approvers">): string {
  const names = [...approvers.groups.map((group) => `the group ${group}`), ...approvers.emails];
  const count = `${approvals} ${approvals === 1 ? "approval" : "approvals"}`;
  return names.length > 0 ? `${count} from ${names.join(" or ")}` : count;
}

/** A policy that forbids only going live, as a freeze does, lets a request wait for a better time. */
export function allowsRequest({ effect, when }: Policy): boolean {
  return effect !== "deny" || /\bgoes_live\b/.test(when);
}

/** What would satisfy a policy. */
export function describeRemedy(match: Match, via: Via): string {
  const remedies = {
    deny: allowsRequest(match)
      ? "It cannot go live now. As a request it can wait, or be scheduled for a time that the policy allows."
      : "No approval can allow this. The change has to become one that the policy does not apply to.",
    review: `${isDirect(via) ? "It has to be a request, which" : "It"} needs ${describeReview(match)}.`,
    auto_approve: "As a request, it needs nobody's approval.",
  };
  const doubt = match.failure && `The policy could not be worked out, which counts as a match: ${match.failure} `;
  return (doubt ?? "") + remedies[match.effect];
}
