import { addMinutes, differenceInSeconds, max, subMinutes } from "date-fns";
import { networkOf } from "@/lib/domain/access/addresses";
import { RateLimited } from "@/lib/domain/errors";
import type { Services } from "@/lib/server/context";
import { hmac } from "@/lib/server/crypto/primitives";
import type { Transaction } from "@/lib/server/db/database";

const MOST_FAILURES = 10;
const LOCK_MINUTES = 15;

/** What was typed and from where. The count never looks at accounts, so it cannot tell whether one exists. */
export type Attempt = { emailHash: string; network: string; tenantHash: string };

export function attemptOf({ keyring, origin }: Services, email: string, tenant = ""): Attempt {
  const hash = (text: string): string => hmac(keyring.fingerprints.bytes, `sign-in:${text}`);
  return {
    emailHash: hash(email),
    network: networkOf(origin?.address ?? ""),
    tenantHash: tenant && hash(tenant.toLowerCase()),
  };
}

/** A guess that names no tenant is a guess at the email's account in each of them. */
function overlapping({
  tenantHash,
  ...rest
}: Attempt): Omit<Attempt, "tenantHash"> & { tenantHash?: { in: string[] } } {
  return { ...rest, ...(tenantHash && { tenantHash: { in: ["", tenantHash] } }) };
}

export async function assertNotLimited(db: Transaction, attempt: Attempt, now: Date): Promise<void> {
  const rows = await db.passwordFailure.findMany({
    where: { ...overlapping(attempt), lastAt: { gt: subMinutes(now, LOCK_MINUTES) } },
  });
  if (rows.reduce((sum, { count }) => sum + count, 0) < MOST_FAILURES) return;
  const seconds = Math.max(
    1,
    differenceInSeconds(addMinutes(max(rows.map(({ lastAt }) => lastAt)), LOCK_MINUTES), now),
  );
  throw new RateLimited(
    `Too many wrong passwords from this address. Try again in ${Math.ceil(seconds / 60)} min.`,
    seconds,
  );
}

/**
 * Counts a checked password. The limit is looked at again under a lock, so of any number of guesses sent at once only ten
 * get an answer. Whoever holds this email in one tenant must not be able to clear the count for its other accounts.
 */
export async function settleAttempt(
  { db, now }: Services,
  attempt: Attempt,
  verdict: { isRight: boolean; isOnlyAccount: boolean },
): Promise<void> {
  const { emailHash, network } = attempt;
  const lastAt = now();
  await db.$transaction(async (tx) => {
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${emailHash + network}, 0))`;
    await assertNotLimited(tx, attempt, lastAt);
    if (verdict.isRight) {
      if (verdict.isOnlyAccount) await tx.passwordFailure.deleteMany({ where: overlapping(attempt) });
      else if (attempt.tenantHash) await tx.passwordFailure.deleteMany({ where: attempt });
      return;
    }
    await tx.passwordFailure.deleteMany({ where: { ...attempt, lastAt: { lte: subMinutes(lastAt, LOCK_MINUTES) } } });
    await tx.passwordFailure.upsert({
      where: { emailHash_network_tenantHash: attempt },
      create: { ...attempt, count: 1, lastAt },
      update: { count: { increment: 1 }, lastAt },
    });
  });
}

export async function forgetOldFailures({ db, now }: Services): Promise<void> {
  await db.passwordFailure.deleteMany({ where: { lastAt: { lte: subMinutes(now(), LOCK_MINUTES) } } });
}
