import { hasDatabase, withExistingInstance } from "@/cli/instance";
import { SYSTEM } from "@/lib/domain/access/principal";
import { proveConsistency } from "@/lib/server/ledger/proofs";
import { readSettings } from "@/lib/server/settings";
import { verifyTenant } from "@/lib/server/verification/verify-tenant";
import type { LedgerSource } from "./ledger-source";

export function isOnServer(): boolean {
  return hasDatabase(readSettings(process.env));
}

export function withLocalSources<Result>(work: (sources: LedgerSource[]) => Promise<Result>): Promise<Result> {
  return withExistingInstance(readSettings(process.env), async ({ services }) => {
    const tenants = await services.db.tenant.findMany({ orderBy: { createdAt: "asc" } });
    return work(
      tenants.map((tenant) => {
        const acting = { ...services, tenantId: tenant.id, actor: SYSTEM };
        return {
          tenant,
          verify: (onProgress) =>
            verifyTenant(acting, (ledger, checked, size) => onProgress({ type: "progress", ledger, checked, size })),
          consistencyProof: (name, sizes) => proveConsistency(acting, name, sizes),
        };
      }),
    );
  });
}
