export type GroupDefinition = { emails: string[]; domains: string[]; idp_groups: string[] };

export type Candidate = { email: string; idpGroups: string[] };

/** A group that someone is in, and what puts them there. An unconfirmed one counts for denials only. */
export type Membership = { group: string; reason: string; isUnconfirmed?: boolean };

/** Why someone's groups at the identity provider can be unknown, and what an admin can do about it. */
const UNKNOWN_GROUPS = {
  overage:
    "The identity provider left their groups out, as Entra does past 200. Have it send only the groups assigned to this application.",
  scope_missing:
    "The identity provider did not grant the groups scope. Give the client that scope, or leave it out of OIDC_SCOPES if groups come without it.",
  unreadable: "The identity provider's groups claim is not a list of names. Check OIDC_GROUPS_CLAIM.",
  not_recorded: "An earlier Gatebook did not record whether their groups were left out. Their next sign-in settles it.",
};

export type UnknownGroups = keyof typeof UNKNOWN_GROUPS;

export function describeUnknownGroups(cause: string | null): string | null {
  return cause === null ? null : UNKNOWN_GROUPS[cause as UnknownGroups];
}

/** Why someone is in a group, or undefined if they are not. A domain does not take in its subdomains. */
export function whyInGroup(group: GroupDefinition, { email, idpGroups }: Candidate): string | undefined {
  const domain = email.slice(email.lastIndexOf("@") + 1);
  const shared = idpGroups.find((name) => group.idp_groups.includes(name));
  if (group.emails.includes(email)) return "listed by email";
  if (group.domains.includes(domain)) return `email at ${domain}`;
  return shared === undefined ? undefined : `in ${shared} at the identity provider`;
}

/** Someone whose groups are unknown may be in any group that takes members from the provider. */
export function findMembership(
  group: string,
  definition: GroupDefinition,
  person: Candidate & { unknownGroups: string | null },
): Membership | undefined {
  const reason = whyInGroup(definition, person);
  if (reason) return { group, reason };
  if (person.unknownGroups === null || definition.idp_groups.length === 0) return undefined;
  return { group, reason: "they may be in it, because their groups are unknown", isUnconfirmed: true };
}
