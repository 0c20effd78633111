import { randomBytes } from "node:crypto";
import type { Transaction } from "@/lib/server/db/database";
import type { KeyringEntry } from "@/lib/server/db/generated/client";
import { OperatorError } from "@/lib/server/operator-error";
import { decrypt, encrypt } from "./primitives";

const PURPOSES = ["sealing", "fingerprints", "events", "sessions"] as const;

export type Key = { id: string; bytes: Buffer };

export type Keyring = Record<(typeof PURPOSES)[number], Key>;

function unwrap(masterKey: Buffer, { id, purpose, wrapped }: KeyringEntry): Key {
  try {
    return { id, bytes: decrypt(masterKey, wrapped, purpose) };
  } catch {
    throw new OperatorError(
      "The master key does not open this database. Set GATEBOOK_MASTER_KEY to the key that does.",
    );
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
