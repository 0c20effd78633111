import type { VerificationLine } from "@/lib/contracts/ledgers";
import { RecordChecker } from "@/lib/proof/records";
import { VerificationError } from "@/lib/proof/verification-error";
import { auditLedger } from "@/lib/server/audit/append-event";
import { makeCheckpoint } from "@/lib/server/audit/ledger/proofs";
import { recordRead } from "@/lib/server/audit/record-read";
import type { Acting } from "@/lib/server/context";
import { describeFault, log } from "@/lib/server/platform/log";
import { requestsLedger } from "@/lib/server/request-logs/store/append";
import { holdPartitions } from "@/lib/server/request-logs/store/partitions";
import { checkAuditLedger, type Progress } from "./check-audit-ledger";
import { checkPolicies } from "./check-policies";
import { checkRequestsLedger } from "./check-requests-ledger";
import { checkUnvouched } from "./check-unaudited";

export type Verdict = Exclude<VerificationLine, { type: "progress" }>;

const TIME_LIMIT_MS = 6 * 3_600_000;

async function check(acting: Acting, progress: Progress): Promise<Verdict> {
  await holdPartitions(acting.db);
  // A server that is set to print fewer digits would make a true cost look changed.
  await acting.db.$executeRaw`SET LOCAL extra_float_digits = 3`;
  const records = new RecordChecker();
  const tree = await checkAuditLedger(acting, records, progress);
  await checkUnvouched(acting);
  await checkPolicies(acting);
  const requestTree = await checkRequestsLedger(acting, progress);
  const { version: versions, request: requests, approval: approvals } = records.counts;
  return {
    type: "verified",
    checkpoints: [
      makeCheckpoint(acting, auditLedger(acting.tenantId), tree),
      makeCheckpoint(acting, requestsLedger(acting.tenantId), requestTree),
    ],
    versions,
    requests,
    approvals,
  };
}

/** Reads one snapshot, so that writers neither wait for it nor confuse it. The verdict is itself an event. */
export async function verifyTenant(acting: Acting, progress: Progress): Promise<Verdict> {
  const verdict = await acting.db
    .$transaction((db) => check({ ...acting, db }, progress), {
      isolationLevel: "RepeatableRead",
      timeout: TIME_LIMIT_MS,
    })
    .catch((error: unknown): Verdict => {
      if (!(error instanceof VerificationError)) throw error;
      return { type: "failed", problem: error.message };
    });
  const target = { id: "audit", name: "Audit ledger" };
  if (verdict.type === "verified") {
    await recordRead(acting, { name: "ledger.verified", target, details: { size: verdict.checkpoints[0]?.size ?? 0 } });
    return verdict;
  }
  // A ledger that was tampered with may take no more entries, and the verdict must get out all the same.
  await recordRead(acting, {
    name: "ledger.verification_failed",
    target,
    details: {},
    reason: { code: "tampered", message: verdict.problem },
  }).catch((error: unknown) =>
    log.error({ fault: describeFault(error) }, "A failed verification could not be recorded"),
  );
  return verdict;
}
