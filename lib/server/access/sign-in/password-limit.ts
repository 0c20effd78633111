import { addMinutes, differenceInSeconds, max, subMinutes } from "date-fns";
import { toNetwork } from "@/lib/domain/access/addresses";
import { RateLimited } from "@/lib/domain/errors";
import type { Services } from "@/lib/server/context";
import { hmac } from "@/lib/server/platform/crypto/primitives";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { PasswordFailure, Prisma, User } from "@/lib/server/platform/db/generated/client";

const MAX_FAILURES_PER_EMAIL = 10;
const MAX_PER_NETWORK = { emails: 20, failures: 100 };
const LOCK_MINUTES = 15;

/** What was typed and from where. The count never looks at accounts, so it cannot tell whether one exists. */
export type Attempt = { emailHash: string; network: string; tenantHash: string };

export function describeAttempt({ keyring, origin }: Services, email: string, tenant = ""): Attempt {
  const hash = (text: string): string => hmac(keyring.fingerprints.bytes, `sign-in:${text}`);
  return {
    emailHash: hash(email),
    network: toNetwork(origin?.address ?? ""),
    tenantHash: tenant && hash(tenant.toLowerCase()),
  };
}

/** A guess that names no tenant is a guess at the email's account in each of them. */
function overlapping({ tenantHash, ...rest }: Attempt): Prisma.PasswordFailureWhereInput {
  return { ...rest, ...(tenantHash && { tenantHash: { in: ["", tenantHash] } }) };
}

function countFailures(rows: PasswordFailure[]): number {
  return rows.reduce((sum, { count }) => sum + count, 0);
}

function limitedBy(rows: PasswordFailure[], now: Date): RateLimited {
  const unlocksAt = addMinutes(max(rows.map(({ lastAt }) => lastAt)), LOCK_MINUTES);
  const seconds = Math.max(1, differenceInSeconds(unlocksAt, now));
  return new RateLimited(
    `Too many wrong passwords from this address. Try again in ${Math.ceil(seconds / 60)} min.`,
    seconds,
  );
}

/** Throws if this email is limited at this address. Returns the address's own limit, if that has been reached. */
async function checkLimits(db: Transaction, attempt: Attempt, now: Date): Promise<RateLimited | undefined> {
  const lastAt = { gt: subMinutes(now, LOCK_MINUTES) };
  const all = await db.passwordFailure.findMany({ where: { network: attempt.network, lastAt } });
  const own = await db.passwordFailure.findMany({ where: { ...overlapping(attempt), lastAt } });
  const isPasswordSpraying =
    new Set(all.map(({ emailHash }) => emailHash)).size >= MAX_PER_NETWORK.emails ||
    countFailures(all) >= MAX_PER_NETWORK.failures;
  const networkLimit = isPasswordSpraying ? limitedBy(all, now) : undefined;
  if (countFailures(own) >= MAX_FAILURES_PER_EMAIL) throw networkLimit ?? limitedBy(own, now);
  return networkLimit;
}

/** Colleagues share an address. One who guesses there must not lock out those who have signed in from it before. */
async function keepKnownOnNetwork(db: Transaction, { network }: Attempt, accounts: User[]): Promise<User[]> {
  const places = await db.session.groupBy({
    by: ["userId", "address"],
    where: { userId: { in: accounts.map(({ id }) => id) } },
  });
  return accounts.filter(({ id }) =>
    places.some(({ userId, address }) => userId === id && address !== null && toNetwork(address) === network),
  );
}

/** Returns the accounts whose passwords may be tried, or throws before any hashing is spent on the attempt. */
export async function admitAttempt({ db, now }: Services, attempt: Attempt, accounts: User[]): Promise<User[]> {
  const networkLimit = await checkLimits(db, attempt, now());
  if (!networkLimit) return accounts;
  const knownAccounts = await keepKnownOnNetwork(db, attempt, accounts);
  if (knownAccounts.length === 0) throw networkLimit;
  return knownAccounts;
}

/**
 * Counts a checked password, which opened `user` or nobody. The limits are looked at again under a lock, so guesses that are
 * sent at once get no more answers than guesses in a row.
 */
export async function settleAttempt({ db, now }: Services, attempt: Attempt, user: User | undefined): Promise<void> {
  const lastAt = now();
  const refusal = await db.$transaction(async (tx) => {
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${`passwords ${attempt.network}`}, 0))`;
    const networkLimit = await checkLimits(tx, attempt, lastAt);
    if (user && (!networkLimit || (await keepKnownOnNetwork(tx, attempt, [user])).length > 0)) {
      // Whoever holds this email in one tenant must not be able to clear the count for its other accounts.
      const isOnlyAccount = (await tx.user.count({ where: { email: user.email } })) === 1;
      if (isOnlyAccount) await tx.passwordFailure.deleteMany({ where: overlapping(attempt) });
      else if (attempt.tenantHash) await tx.passwordFailure.deleteMany({ where: attempt });
      return undefined;
    }
    await tx.passwordFailure.deleteMany({ where: { ...attempt, lastAt: { lte: subMinutes(lastAt, LOCK_MINUTES) } } });
    await tx.passwordFailure.upsert({
      where: { emailHash_network_tenantHash: attempt },
      create: { ...attempt, count: 1, lastAt },
      update: { count: { increment: 1 }, lastAt },
    });
    return networkLimit;
  });
  if (refusal) throw refusal;
}

export async function forgetOldFailures({ db, now }: Services): Promise<void> {
  await db.passwordFailure.deleteMany({ where: { lastAt: { lte: subMinutes(now(), LOCK_MINUTES) } } });
}
