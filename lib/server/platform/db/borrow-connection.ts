import { randomUUID } from "node:crypto";
import type pg from "pg";
import type { Prisma } from "./generated/client";

type Borrower = (client: pg.ClientBase) => Promise<void>;

/** By a comment, which travels through Prisma as a statement and is never sent. */
const borrowers = new Map<string, Borrower>();

export const findBorrower = (statement: string): Borrower | undefined => borrowers.get(statement);

/** Lends a transaction's connection, in its turn among the statements, for what only the driver can do. */
export async function borrowConnection<Result>(
  tx: Prisma.TransactionClient,
  work: (client: pg.ClientBase) => Promise<Result>,
): Promise<Result> {
  const ticket = `/* ${randomUUID()} */`;
  const loan: { outcome?: Promise<Result> } = {};
  // A failure goes to the caller as it is, and not through Prisma.
  borrowers.set(ticket, async (client) => void (await Promise.allSettled([(loan.outcome = work(client))])));
  await tx.$executeRawUnsafe(ticket).finally(() => borrowers.delete(ticket));
  if (!loan.outcome) throw new Error("Only a transaction has a connection to lend");
  return loan.outcome;
}
