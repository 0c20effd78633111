import { Refusal } from "@/lib/domain/errors";
import { stopping, type DIRECT_WAYS, type Match, type PolicyRecord } from "@/lib/domain/policies/policy";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import type { Acting } from "@/lib/server/context";
import { notify } from "@/lib/server/notifications/notify";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { LockedApp } from "./change-app";
import { judgePolicies, type Judgement, type Proposal } from "./judge-policies";
import type { StorableChange } from "./tasks/prepare";

/** Every new version says by which way it comes, and so no caller can leave the policies out. */
export type Way =
  /** `judgement` is one that was made before the lock was taken. It is made again if it no longer fits. */
  | { via: (typeof DIRECT_WAYS)[number]; by: Proposal["by"]; overrideReason?: string | null; judgement?: Judgement }
  /** The request was judged under this same lock, and has the reviews that the judgement asks for. */
  | { via: "approval"; judgement: Judgement | undefined }
  /** An app's first version changes nothing, and a revert is part of what was approved. */
  | { via: "creation" | "revert" };

export type Ruling = { policies: PolicyRecord | null; override_reason: string | null };

export function describeBlock(matches: Match[]): string {
  return matches
    .map(
      ({ name, effect, message }) =>
        `The policy ${name} ${effect === "deny" ? "forbids this" : "requires a request"}: ${message}`,
    )
    .join(" ");
}

export function refuseBlocked(matches: Match[]): void {
  if (matches.length === 0) return;
  const details = matches.map(({ name, effect, message }) => ({ policy: name, effect, message }));
  throw new Refusal("policy_blocked", describeBlock(matches), details);
}

function stillFits({ set, circumstances }: Judgement, { policySet, name, environment }: LockedApp): boolean {
  return set.hash === policySet && circumstances.app.name === name && circumstances.app.environment === environment;
}

function toRecord(judgement: Judgement | undefined): PolicyRecord | null {
  if (!judgement?.set.hash) return null;
  return {
    set: judgement.set.hash,
    judged: judgement.set.policies.map(({ name }) => name),
    matched: judgement.matches.map(({ name, effect }) => ({ policy: name, effect })),
  };
}

export function assertMayOverride({ type, role }: Proposal["by"], reason: string | null | undefined): void {
  if (reason && (type !== "user" || role !== "admin"))
    throw new Refusal("forbidden", "Only an admin, in person, can override a policy.");
}

/** Refuses a version that a policy stops, and otherwise returns what the version keeps of the policies. */
export async function enforcePolicies(
  tx: Transaction,
  acting: Acting,
  app: LockedApp,
  change: StorableChange,
  way: Way,
): Promise<Ruling> {
  if (way.via === "approval") {
    if ((way.judgement?.set.hash ?? null) !== app.policySet) throw new Error("A request was judged by other policies");
    refuseBlocked(stopping(way.judgement?.matches ?? [], "request"));
    return { policies: toRecord(way.judgement), override_reason: null };
  }
  if (!("by" in way)) return { policies: null, override_reason: null };

  const { via, by, overrideReason } = way;
  assertMayOverride(by, overrideReason);
  const judgement =
    way.judgement && stillFits(way.judgement, app)
      ? way.judgement
      : await judgePolicies({ ...acting, db: tx }, app, change, { via, by, goesLive: true });
  const matches = stopping(judgement?.matches ?? [], via);
  const policies = toRecord(judgement && { ...judgement, matches });
  if (!overrideReason) refuseBlocked(matches);
  if (!overrideReason || matches.length === 0) return { policies, override_reason: null };

  const number = app.liveVersion + 1;
  await notify(tx, acting, {
    topic: "policy.overridden",
    app,
    to: "admins",
    action: `overrode ${matches.map(({ name }) => name).join(", ")} to make v${number} of ${app.name} live`,
    path: `/apps/${app.name}/versions/${number}`,
  });
  return { policies, override_reason: scrub(overrideReason) };
}
