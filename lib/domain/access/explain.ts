import { describeUnknownGroups, type Membership } from "./groups";
import { can, type GuardedApp } from "./permissions";
import type { Person } from "./principal";
import { groupsNamedBy, type Rule } from "./rules";

export type Explanation = { view: boolean; request: boolean; reasons: string[] };

function linesAbout(rule: Rule, right: string, email: string, memberships: Membership[]): string[] {
  const through = (groups: string[], among: Membership[]): string[] =>
    among.filter(({ group }) => groups.includes(group)).map(({ group, reason }) => `the group ${group} (${reason})`);
  const named = (emails: string[]): string[] => (emails.includes(email) ? ["them by email"] : []);
  const confirmed = memberships.filter(({ isUnconfirmed }) => !isUnconfirmed);
  const admitted = [
    ...(rule.everyone ? ["every member"] : []),
    ...named(rule.emails),
    ...through(rule.groups, confirmed),
  ];
  const denied = [...named(rule.deny_emails), ...through(rule.deny_groups, memberships)];
  return [
    ...denied.map((whom) => `The rule for ${right} denies ${whom}, and a denial wins.`),
    ...admitted.map((whom) => `The rule for ${right} admits ${whom}.`),
  ];
}

/** The verdicts come from the permission predicate itself, so an explanation cannot disagree with what happens. */
export function explainAccess(
  app: GuardedApp,
  person: Person & { disabled: boolean; unknownGroups: string | null },
  memberships: Membership[],
): Explanation {
  if (person.disabled) return { view: false, request: false, reasons: ["Their account is disabled."] };
  const verdicts = { view: can(person, "apps.read", app), request: can(person, "requests.submit", app) };
  if (person.role !== "member") return { ...verdicts, reasons: [`As an ${person.role}, they see every app.`] };
  const reasons = [
    ...linesAbout(app.access.view, "viewing", person.email, memberships),
    ...linesAbout(app.access.request, "requesting", person.email, memberships),
  ];
  if (reasons.length === 0) reasons.push("No rule names them, or a group that they are in.");
  const named = groupsNamedBy(app.access);
  const cause = describeUnknownGroups(person.unknownGroups);
  if (cause && memberships.some(({ group, isUnconfirmed }) => isUnconfirmed && named.includes(group)))
    reasons.push(cause);
  return { ...verdicts, reasons };
}
