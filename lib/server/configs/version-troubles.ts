import type { VersionTroubles } from "@/lib/contracts/common";
import { can } from "@/lib/domain/access/permissions";
import type { Context } from "@/lib/server/context";
import { readRaisedErrors, type VersionKey } from "@/lib/server/request-logs/store/version-errors";

/** Loads what went wrong under some versions, as far as the caller may know it, and returns the function that looks one up. */
export async function loadTroubles(
  { db, principal }: Context,
  versions: VersionKey[],
): Promise<(version: VersionKey) => VersionTroubles> {
  const [failures, raised] = await Promise.all([
    db.deliveryFailure.groupBy({
      by: ["appId", "version"],
      where: { OR: versions.map(({ appId, number }) => ({ appId, version: number })) },
      _count: true,
    }),
    can(principal, "logs.read") ? readRaisedErrors(db, versions) : [],
  ]);
  return ({ appId, number }) => {
    const rates = raised.find((row) => row.appId === appId && row.number === number);
    return {
      failed_gateways: failures.find((row) => row.appId === appId && row.version === number)?._count ?? 0,
      raised_errors: rates ? { before: rates.before, after: rates.after } : null,
    };
  };
}
