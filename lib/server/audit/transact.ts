import type { Acting, Services } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/platform/db/database";
import { appendEvents, type Entry, type NewEvent } from "./append-event";

declare const audited: unique symbol;

/** A transaction that `transact` opened, and that can therefore record events. */
export type AuditedTransaction = Transaction & { readonly [audited]: true };

const recorded = new WeakMap<Transaction, Entry[]>();

/**
 * Runs `work` in a transaction, and then appends the events that it recorded. A tenant's ledger is thus the last thing
 * to be locked, and is held for one statement and the commit.
 */
export function transact<Result>(
  { db }: Pick<Services, "db">,
  work: (tx: AuditedTransaction) => Promise<Result>,
  options?: { timeout: number },
): Promise<Result> {
  return db.$transaction(async (tx) => {
    const entries: Entry[] = [];
    recorded.set(tx, entries);
    const result = await work(tx as AuditedTransaction);
    const outer = recorded.get(db);
    if (outer) outer.push(...entries);
    else await appendEvents(tx, entries);
    return result;
  }, options);
}

/** The event commits with the transaction's change, or not at all. */
export function recordEvent(tx: AuditedTransaction, acting: Acting, event: NewEvent): void {
  recorded.get(tx)?.push({ acting, event });
}
