import { existsSync, renameSync } from "node:fs";
import path from "node:path";
import { OperatorError } from "@/lib/domain/operator-error";
import { flushParentFolder, writeAtomically } from "@/lib/files/write-atomically";
import { masterKeySchema } from "@/lib/server/platform/crypto/master-key";
import { generatedSecret } from "./data-folder";

export function masterKeyFile(dataDir: string): string {
  return path.join(dataDir, "master.key");
}

/** A rotation writes the new key here before the database changes, so that being cut off loses neither key. */
function nextKeyFile(dataDir: string): string {
  return `${masterKeyFile(dataDir)}.next`;
}

function keyIn(file: string): Buffer {
  const key = masterKeySchema.safeParse(generatedSecret(file, "base64"));
  if (!key.success) throw new OperatorError(`${file} does not hold 32 bytes in base64.`);
  return key.data;
}

/** A key is generated only for a database without a keyring; for any other, a new key could only be the wrong one. */
export function readMasterKey(dataDir: string, hasKeyring: boolean): Buffer {
  const file = masterKeyFile(dataDir);
  if (hasKeyring && !existsSync(file)) {
    throw new OperatorError(`The database has a master key, but ${file} is missing. Set GATEBOOK_MASTER_KEY.`);
  }
  return keyIn(file);
}

export function hasNextKey(dataDir: string): boolean {
  return existsSync(nextKeyFile(dataDir));
}

/** Generated, unless one is chosen or is waiting already. */
export function nextKey(dataDir: string, chosen?: Buffer): Buffer {
  if (chosen) writeAtomically(nextKeyFile(dataDir), `${chosen.toString("base64")}\n`, 0o600);
  return keyIn(nextKeyFile(dataDir));
}

export function adoptNextKey(dataDir: string): void {
  if (!hasNextKey(dataDir)) return;
  renameSync(nextKeyFile(dataDir), masterKeyFile(dataDir));
  flushParentFolder(masterKeyFile(dataDir));
}
