import type { Actor } from "@/lib/domain/access/principal";
import { isOwner, stopping, type Match, type Owners, type Via } from "@/lib/domain/policies/policy";
import { listWithGroups } from "@/lib/server/access/groups/memberships";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { judgePolicies, type Judgement } from "@/lib/server/configs/judge-policies";
import type { Acting } from "@/lib/server/context";
import type { ProposedChange } from "./proposal";
import type { RequestRecord } from "./request-record";

/** Approvals that are still missing. The policy is null for those that the app itself requires. */
export type Need = { policy: string | null; missing: number; owners: Owners };

export type Assessment = {
  judgement: Judgement | undefined;
  denials: Match[];
  needs: Need[];
  /** The policy that stands in for the app's approvals. */
  approvingPolicy?: string;
};

const ANYONE: Owners = { emails: [], groups: [] };

/** Once a person has objected, only a person can approve. */
export async function wasObjectedTo({ db, tenantId }: Acting, number: number): Promise<boolean> {
  const objection = [{ status: "rejected" as const }, { comments: { some: { kind: "changes_requested" } } }];
  return (await db.changeRequest.count({ where: { tenantId, number, OR: objection } })) > 0;
}

export function isDue({ applyAt }: Pick<RequestRecord, "applyAt">, now: Date): boolean {
  return applyAt === null || applyAt <= now;
}

/** One approval counts towards everything that its approver qualifies for, by today's groups. */
export async function countNeeds(
  { db, tenantId }: Acting,
  request: RequestRecord,
  { judgement, approvingPolicy }: Pick<Assessment, "judgement" | "approvingPolicy">,
  approverIds = request.approvals.map(({ approverId }) => approverId),
): Promise<Need[]> {
  const reviews = judgement?.matches.filter(({ effect }) => effect === "review") ?? [];
  const approvers = reviews.length > 0 ? await listWithGroups(db, tenantId, { id: { in: approverIds } }) : [];
  return [
    { policy: null, missing: approvingPolicy ? 0 : request.requiredApprovals - approverIds.length, owners: ANYONE },
    ...reviews.map(({ name, approvals, approvers: owners }) => ({
      policy: name,
      missing: approvals - approvers.filter((person) => isOwner(owners, person)).length,
      owners,
    })),
  ].filter(({ missing }) => missing > 0);
}

/** What stands between a request and the live config, by the policies of this moment. Under the app's lock, that is final. */
export async function assessRequest(
  acting: Acting,
  app: AppRecord,
  request: RequestRecord,
  change: ProposedChange,
): Promise<Assessment> {
  const via = request.via as Via;
  const proposal = { via, by: request.requester as Actor, goesLive: isDue(request, acting.now()) };
  const judged = await judgePolicies(acting, app, change, proposal);
  const isApproving = ({ effect }: Match): boolean => effect === "auto_approve";
  const isVoid = judged?.matches.some(isApproving) && (await wasObjectedTo(acting, request.number));
  const judgement = judged && isVoid ? { ...judged, matches: [] } : judged;
  const approvingPolicy = judgement?.matches.find(isApproving)?.name;
  const needs = await countNeeds(acting, request, { judgement, approvingPolicy });
  return { judgement, denials: stopping(judgement?.matches ?? [], via), needs, approvingPolicy };
}
