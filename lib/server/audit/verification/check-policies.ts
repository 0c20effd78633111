import type { Policy } from "@/lib/domain/policies/policy";
import { parseDetails } from "@/lib/proof/records";
import { assertVerified } from "@/lib/proof/verification-error";
import { parseEvent } from "@/lib/server/audit/events/event-rows";
import { hashPolicies, readPolicySet } from "@/lib/server/configs/policy-set";
import type { Acting } from "@/lib/server/context";

/** The policies in force have to be those that the ledger ends with. It relies on the events, so check the ledger first. */
export async function checkPolicies({ db, tenantId }: Acting): Promise<void> {
  const rows = await db.auditEvent.findMany({
    where: { tenantId, eventName: { in: ["policy.saved", "policy.deleted"] } },
    select: { canonical: true, signature: true },
    orderBy: { sequence: "asc" },
  });
  const recorded = new Map<string, Policy>();
  for (const event of rows.map(parseEvent)) {
    const { set: _set, ...policy } = parseDetails(event);
    if (event.eventName === "policy.saved") recorded.set(event.target.id, policy as Policy);
    else recorded.delete(event.target.id);
  }
  const { hash, policies } = await readPolicySet(db, tenantId);
  const hashOf = (name: string, among: Policy[]): string | null =>
    hashPolicies(among.filter((one) => one.name === name));
  for (const { name } of [...recorded.values(), ...policies])
    assertVerified(
      hashOf(name, policies) === hashOf(name, [...recorded.values()]),
      `The policy ${name} is not as the ledger has it.`,
    );
  const apps = await db.app.findMany({ where: { tenantId }, select: { name: true, policySet: true } });
  const exempt = apps.find(({ policySet }) => policySet !== hash);
  assertVerified(!exempt, `The app ${exempt?.name} is not under the policies that the ledger has.`);
}
