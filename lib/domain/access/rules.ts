import type { Person } from "./principal";

export type Rule = {
  everyone: boolean;
  emails: string[];
  groups: string[];
  deny_emails: string[];
  deny_groups: string[];
};

/** Which members may see an app's live config, and which may ask to change it. */
export type AccessRules = { view: Rule; request: Rule };

export const NOBODY: Rule = { everyone: false, emails: [], groups: [], deny_emails: [], deny_groups: [] };

export const NO_ACCESS: AccessRules = { view: NOBODY, request: NOBODY };

export function groupsNamedBy({ view, request }: AccessRules): string[] {
  return [...new Set([view, request].flatMap((rule) => [...rule.groups, ...rule.deny_groups]))];
}

type Subject = Pick<Person, "email" | "groups" | "unconfirmedGroups">;

function denies(rule: Rule, { email, groups, unconfirmedGroups = [] }: Subject): boolean {
  return (
    rule.deny_emails.includes(email) ||
    rule.deny_groups.some((group) => groups.includes(group) || unconfirmedGroups.includes(group))
  );
}

function admits(rule: Rule, person: Subject): boolean {
  const isNamed = rule.emails.includes(person.email) || rule.groups.some((group) => person.groups.includes(group));
  return (rule.everyone || isNamed) && !denies(rule, person);
}

/** `request` implies `view`, and a denial of `view` wins over both. */
export function memberAccess(rules: AccessRules, person: Subject): { view: boolean; request: boolean } {
  const request = admits(rules.request, person) && !denies(rules.view, person);
  return { view: request || admits(rules.view, person), request };
}
