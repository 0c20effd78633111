import type { Membership } from "./groups";
import { can, type GuardedApp } from "./permissions";
import type { Person } from "./principal";
import type { Rule } from "./rules";

export type Explanation = { view: boolean; request: boolean; reasons: string[] };

function linesAbout(rule: Rule, right: string, email: string, memberships: Membership[]): string[] {
  const through = (groups: string[]): string[] =>
    memberships
      .filter(({ group }) => groups.includes(group))
      .map(({ group, reason }) => `the group ${group} (${reason})`);
  const named = (emails: string[]): string[] => (emails.includes(email) ? ["them by email"] : []);
  const admitted = [...(rule.everyone ? ["every member"] : []), ...named(rule.emails), ...through(rule.groups)];
  const denied = [...named(rule.deny_emails), ...through(rule.deny_groups)];
  return [
    ...denied.map((whom) => `The rule for ${right} denies ${whom}, and a denial wins.`),
    ...admitted.map((whom) => `The rule for ${right} admits ${whom}.`),
  ];
}

/** The verdicts come from the permission predicate itself, so an explanation cannot disagree with what happens. */
export function explainAccess(
  app: GuardedApp,
  person: Person & { disabled: boolean },
  memberships: Membership[],
): Explanation {
  if (person.disabled) return { view: false, request: false, reasons: ["Their account is disabled."] };
  const verdicts = { view: can(person, "apps.read", app), request: can(person, "requests.submit", app) };
  if (person.role !== "member") return { ...verdicts, reasons: [`As an ${person.role}, they see every app.`] };
  const reasons = [
    ...linesAbout(app.access.view, "viewing", person.email, memberships),
    ...linesAbout(app.access.request, "requesting", person.email, memberships),
  ];
  return { ...verdicts, reasons: reasons.length > 0 ? reasons : ["No rule names them, or a group that they are in."] };
}
