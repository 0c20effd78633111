import type { LedgerSource } from "@/cli/verify/ledger-source";
import { SYSTEM } from "@/lib/domain/access/principal";
import { proveConsistency } from "@/lib/server/audit/ledger/proofs";
import { verifyTenant } from "@/lib/server/audit/verification/verify-tenant";
import { readSettings } from "@/lib/server/platform/settings";
import { keepHeapsSmall, WorkerPool } from "@/lib/server/platform/worker-pool";
import { hasDatabase, withExistingInstance } from "@/server/instance";
import { WORKER_FILE } from "@/server/package-root";

export async function withLocalLedgers<Result>(
  work: (sources: LedgerSource[]) => Promise<Result>,
): Promise<Result | undefined> {
  const settings = readSettings(process.env);
  if (!hasDatabase(settings)) return undefined;
  // Its heaps hold little for long, so they can grow by more than the server's.
  keepHeapsSmall(120);
  return withExistingInstance(settings, async ({ services }) => {
    const tenants = await services.db.tenant.findMany({ orderBy: { createdAt: "asc" } });
    const workers = new WorkerPool(WORKER_FILE);
    return work(
      tenants.map((tenant) => {
        const acting = { ...services, workers, tenantId: tenant.id, actor: SYSTEM };
        return {
          tenant,
          verify: (onProgress) => verifyTenant(acting, onProgress),
          consistencyProof: (name, sizes) => proveConsistency(acting, name, sizes),
        };
      }),
    ).finally(() => workers.close());
  });
}
