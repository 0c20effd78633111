import type { Diff } from "@/lib/contracts/configs";
import type { SealedText } from "@/lib/domain/document/tree";
import { FULL_BUDGET, QUICK_BUDGET, type Evaluation } from "@/lib/domain/policies/expression";
import { applies, type Circumstances } from "@/lib/domain/policies/judge";
import { allowsRequest, describeRemedy, type Match, type Via } from "@/lib/domain/policies/policy";
import { findMemberships } from "@/lib/server/access/groups/memberships";
import type { Acting } from "@/lib/server/context";
import type { AppRecord } from "./app-record";
import { policiesOf, type PolicySet } from "./policy-set";
import { versionText } from "./stored-content";
import type { Judging } from "./tasks/judge";
import type { StorableChange } from "./tasks/prepare";
import { runTask } from "./tasks/run-task";
import { numericMarkers } from "./vault";

/** Who proposes a change, and how. `role` and `email` spare a query when the caller has them from the credential. */
export type Proposal = {
  via: Via;
  by: { type: string; id: string; email?: string | null; role?: string };
  goesLive: boolean;
};

/** A case for the policies. It is made before the change is read, so that one task can do both. */
export type Hearing = Judging & { set: PolicySet };

export type Judgement = { set: PolicySet; circumstances: Circumstances; matches: Match[] };

type Judged = Pick<StorableChange, "text" | "risks" | "numericMarkers"> & {
  base?: SealedText;
  evaluations?: Evaluation[];
};

/** A key has no address, role or groups: it must not pass for the admin who made it. */
export async function describeProposer(
  { db }: Acting,
  by: Proposal["by"],
  needsGroups: boolean,
): Promise<Circumstances["actor"]> {
  if (by.type !== "user") return { email: "", role: by.type, groups: [] };
  if (by.email && by.role && !needsGroups) return { email: by.email, role: by.role, groups: [] };
  const user = await db.user.findUniqueOrThrow({ where: { id: by.id } });
  const memberships = (await findMemberships(db, user)).filter(({ isUnconfirmed }) => !isUnconfirmed);
  return { email: user.email, role: user.role, groups: memberships.map(({ group }) => group) };
}

/** Nothing, when the tenant has no policy. */
export async function openHearing(
  acting: Acting,
  app: AppRecord,
  { via, by, goesLive }: Proposal,
): Promise<Hearing | undefined> {
  const set = await policiesOf(acting.db, app);
  if (set.policies.length === 0) return undefined;
  const { name, format, environment } = app;
  const actor = await describeProposer(
    acting,
    by,
    set.policies.some(({ when }) => when.includes("groups")),
  );
  const circumstances = { app: { name, format, environment }, actor, via, now: acting.now(), goesLive };
  return {
    set,
    rules: set.policies.map(({ when, effect }) => ({ when, effect })),
    circumstances,
    budget: QUICK_BUDGET,
  };
}

/** Runs what the change's own task has not, and gives a thread and the full budget to whatever the quick one cut short. */
export async function evaluateRules(
  acting: Acting,
  app: AppRecord,
  change: Judged,
  judging: Judging,
): Promise<Evaluation[]> {
  const isCutShort = (evaluation?: Evaluation): boolean => evaluation?.isCutShort === true;
  if (change.evaluations && !change.evaluations.some(isCutShort)) return change.evaluations;
  const input = {
    ...judging,
    format: app.format,
    before: change.base ?? (await versionText(acting.db, app)),
    after: change.text,
    risks: change.risks,
    numericMarkers: change.numericMarkers ?? (await numericMarkers(acting.db, app.id)),
  };
  const quick = change.evaluations ?? (await runTask(acting, "judgeChange", input));
  const rules = judging.rules.filter((_rule, index) => isCutShort(quick[index]));
  if (rules.length === 0) return quick;
  const full = await runTask(acting, "judgeChange", { ...input, rules, budget: FULL_BUDGET }, { isSlow: true });
  return quick.map((evaluation) => (isCutShort(evaluation) && full.shift()) || evaluation);
}

export async function concludeHearing(
  acting: Acting,
  app: AppRecord,
  change: Judged,
  { set, ...judging }: Hearing,
): Promise<Judgement> {
  const evaluations = await evaluateRules(acting, app, change, judging);
  const matches = set.policies.flatMap((policy, index) => {
    const evaluation = evaluations[index];
    return evaluation && applies(policy, evaluation) ? [{ ...policy, failure: evaluation.failure }] : [];
  });
  const isContested = matches.some(({ effect }) => effect !== "auto_approve");
  return {
    set,
    circumstances: judging.circumstances,
    matches: matches.filter(({ effect }) => effect !== "auto_approve" || !isContested),
  };
}

/** The policies that apply to a change. One that would approve it is left out if any other applies. */
export async function judgePolicies(
  acting: Acting,
  app: AppRecord,
  change: Judged,
  proposal: Proposal,
): Promise<Judgement | undefined> {
  const hearing = await openHearing(acting, app, proposal);
  return hearing && concludeHearing(acting, app, { ...change, evaluations: undefined }, hearing);
}

export function policyViews(judgement: Judgement | undefined): Diff["policies"] {
  if (!judgement) return [];
  const { via } = judgement.circumstances;
  return judgement.matches
    .filter(({ effect }) => effect !== "auto_approve" || (via !== "rollback" && via !== "undo"))
    .map((match) => ({
      policy: match.name,
      effect: match.effect,
      message: match.message,
      remedy: describeRemedy(match, via),
      allows_request: allowsRequest(match),
    }));
}
