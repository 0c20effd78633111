import { randomBytes } from "node:crypto";
import { OperatorError } from "@/lib/domain/operator-error";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { KeyringEntry } from "@/lib/server/platform/db/generated/client";
import { decrypt, encrypt } from "./primitives";

const PURPOSES = ["sealing", "fingerprints", "events", "sessions", "checkpoints"] as const;

export type Key = { id: string; bytes: Buffer };

export type Keyring = Record<(typeof PURPOSES)[number], Key>;

export class WrongMasterKey extends OperatorError {
  constructor() {
    super("The master key does not open this database. Set GATEBOOK_MASTER_KEY to the key that does.");
  }
}

function unwrap(masterKey: Buffer, { id, purpose, wrapped }: KeyringEntry): Key {
  try {
    return { id, bytes: decrypt(masterKey, wrapped, purpose) };
  } catch {
    throw new WrongMasterKey();
  }
}

/** Opens the working keys with the master key, and makes those that the database lacks. */
export async function openKeyring(db: Transaction, masterKey: Buffer): Promise<Keyring> {
  const read = async (): Promise<Map<string, Key>> =>
    new Map((await db.keyringEntry.findMany()).map((entry) => [entry.purpose, unwrap(masterKey, entry)]));

  const existing = await read();
  const data = PURPOSES.filter((purpose) => !existing.has(purpose)).map((purpose) => ({
    id: randomBytes(8).toString("hex"),
    purpose,
    wrapped: encrypt(masterKey, randomBytes(32), purpose),
  }));
  // Replicas that start together race here, and all read back the winner's keys.
  if (data.length > 0) await db.keyringEntry.createMany({ data, skipDuplicates: true });
  return Object.fromEntries(data.length > 0 ? await read() : existing) as Keyring;
}

/** The working keys stay the same, so nothing that they encrypted or signed has to be touched. */
export async function rewrapKeyring(tx: Transaction, oldKey: Buffer, newKey: Buffer): Promise<void> {
  await tx.$executeRaw`LOCK TABLE keyring IN EXCLUSIVE MODE`;
  for (const entry of await tx.keyringEntry.findMany()) {
    const wrapped = encrypt(newKey, unwrap(oldKey, entry).bytes, entry.purpose);
    await tx.keyringEntry.update({ where: { id: entry.id }, data: { wrapped } });
  }
}
