import { LRUCache } from "lru-cache";
import type { Effect, Policy } from "@/lib/domain/policies/policy";
import { canonicalJson } from "@/lib/proof/canonical-json";
import { sha256 } from "@/lib/server/platform/crypto/primitives";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { Policy as PolicyRow } from "@/lib/server/platform/db/generated/client";
import type { AppRecord } from "./app-record";

/**
 * A tenant's policies, by name. Every app's row holds the hash, and a change to a policy updates them all. So the lock on
 * an app also fixes its policies, and a save needs no query to learn them. The hash is null when there are none.
 */
export type PolicySet = { hash: string | null; policies: Policy[] };

/** Keyed by content, so an entry is never out of date. */
const known = new LRUCache<string, PolicySet>({ max: 500 });

export function toPolicy({ name, when, effect, message, approvals, emails, groups }: PolicyRow): Policy {
  return { name, when, effect: effect as Effect, message, approvals, approvers: { emails, groups } };
}

export function hashPolicies(policies: Policy[]): string | null {
  return policies.length > 0
    ? sha256(canonicalJson(Object.fromEntries(policies.map((policy) => [policy.name, policy]))))
    : null;
}

export async function readPolicySet(db: Transaction, tenantId: string): Promise<PolicySet> {
  const policies = (await db.policy.findMany({ where: { tenantId }, orderBy: { name: "asc" } })).map(toPolicy);
  const set = { hash: hashPolicies(policies), policies };
  if (set.hash) known.set(set.hash, set);
  return set;
}

export async function policiesOf(
  db: Transaction,
  { tenantId, policySet }: Pick<AppRecord, "tenantId" | "policySet">,
): Promise<PolicySet> {
  if (policySet === null) return { hash: null, policies: [] };
  return known.get(policySet) ?? readPolicySet(db, tenantId);
}

/** Changes to a tenant's policies, and new apps, take turns. This lock comes before those on apps. */
export async function lockPolicies(tx: Transaction, tenantId: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${`policies of ${tenantId}`}, 0))`;
}
