import { isDeepStrictEqual } from "node:util";
import { Refusal } from "@/lib/domain/errors";
import { transact, type AuditedTransaction } from "@/lib/server/audit/transact";
import type { Services } from "@/lib/server/context";
import { asModel, prepared, type Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import type { AppRecord } from "./app-record";

declare const locked: unique symbol;

/** An app whose row this transaction holds: its status and live version cannot change until the transaction ends. */
export type LockedApp = AppRecord & { readonly [locked]: true };

type Work<Result> = (tx: AuditedTransaction, app: LockedApp) => Promise<Result>;
type Sealing = Pick<AppRecord, "id" | "resealedAt" | "secretPaths">;

/** Several apps are locked only if they are free, so that no order among them has to be agreed on. */
export async function lockApps(tx: Transaction, ids: string[], ifBusy: "wait" | "skip"): Promise<LockedApp[]> {
  const rows = await tx.$queryRaw<object[]>(prepared`
    SELECT * FROM apps WHERE id = ANY(${ids}::uuid[]) FOR NO KEY UPDATE ${ifBusy === "skip" ? Prisma.sql`SKIP LOCKED` : Prisma.empty}`);
  return rows.map((row) => asModel<LockedApp>(row));
}

/** Every change to an app, its versions or its requests runs in here, which fixes the order of locks: the app first, events last. */
export function changeApp<Result>(
  services: Services,
  { id }: Pick<AppRecord, "id">,
  work: Work<Result>,
  options?: { timeout: number },
): Promise<Result> {
  async function lockAndWork(tx: AuditedTransaction): Promise<Result> {
    const [app] = await lockApps(tx, [id], "wait");
    if (!app) throw new Refusal("not_found", "No such app.");
    return work(tx, app);
  }
  return transact(services, lockAndWork, options);
}

/** A content that was sealed before the lock was taken may hold in the clear what has been made secret since. */
export function assertSameSealing(app: LockedApp, seen: Sealing): void {
  if (app.resealedAt?.getTime() !== seen.resealedAt?.getTime())
    throw new Refusal("version_conflict", "The app was resealed just now. Try again.");
  if (!isDeepStrictEqual(app.secretPaths, seen.secretPaths))
    throw new Refusal("version_conflict", "The app's secret paths were changed just now. Try again.");
}

/** `changeApp`, for storing a content that was prepared from what `seen` says. */
export function changeContent<Result>(services: Services, seen: Sealing, work: Work<Result>): Promise<Result> {
  return changeApp(services, seen, (tx, app) => {
    assertSameSealing(app, seen);
    return work(tx, app);
  });
}
