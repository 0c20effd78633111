export type GroupDefinition = { emails: string[]; domains: string[]; idp_groups: string[] };

export type Candidate = { email: string; idpGroups: string[] };

/** A group that someone is in, and what puts them there. */
export type Membership = { group: string; reason: string };

/** Why someone is in a group, or undefined if they are not. A domain does not take in its subdomains. */
export function whyInGroup(group: GroupDefinition, { email, idpGroups }: Candidate): string | undefined {
  const domain = email.slice(email.lastIndexOf("@") + 1);
  const shared = idpGroups.find((name) => group.idp_groups.includes(name));
  if (group.emails.includes(email)) return "listed by email";
  if (group.domains.includes(domain)) return `email at ${domain}`;
  return shared === undefined ? undefined : `in ${shared} at the identity provider`;
}
