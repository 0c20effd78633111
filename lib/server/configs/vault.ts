import { MIN_SEARCHED_LENGTH } from "@/lib/domain/secrets/secret";
import type { Services } from "@/lib/server/context";
import type { Keyring } from "@/lib/server/platform/crypto/keyring";
import type { Transaction } from "@/lib/server/platform/db/database";
import { decryptSecrets, type SecretRows, type VaultKeys } from "./tasks/secret-rows";

// A config can hold tens of thousands of secrets. Their rows travel as one JSON text, which only a task has to read.

export function vaultKeys({ sealing, fingerprints }: Keyring, appId: string): VaultKeys {
  return { appId, sealing: sealing.bytes, fingerprints: fingerprints.bytes };
}

export async function ciphertexts(db: Transaction, appId: string, markers: string[]): Promise<string> {
  const [{ rows }] = await db.$queryRaw<[{ rows: string | null }]>`
    SELECT json_object_agg(marker, encode(ciphertext, 'hex'))::text AS rows
    FROM secrets WHERE app_id = ${appId}::uuid AND marker = ANY(string_to_array(${markers.join()}, ','))`;
  return rows ?? "{}";
}

export async function numericMarkers(db: Transaction, appId: string): Promise<Set<string>> {
  const rows = await db.secret.findMany({ where: { appId, isNumber: true }, select: { marker: true } });
  return new Set(rows.map(({ marker }) => marker));
}

export async function storeSecrets(
  tx: Transaction,
  keyring: Keyring,
  appId: string,
  { created, moved }: SecretRows = {},
): Promise<void> {
  if (moved)
    await tx.$executeRaw`
      UPDATE secrets SET places = secrets.places || ARRAY(SELECT unnest(row.places) EXCEPT SELECT unnest(secrets.places))
      FROM json_to_recordset(${moved}::json) AS row (marker text, places text[])
      WHERE app_id = ${appId}::uuid AND secrets.marker = row.marker AND NOT secrets.places @> row.places`;
  if (created)
    await tx.$executeRaw`
      INSERT INTO secrets (app_id, key_id, marker, ciphertext, fingerprint, places, is_number)
      SELECT ${appId}::uuid, ${keyring.sealing.id}, marker, decode(ciphertext, 'hex'), fingerprint, places, is_number
      FROM json_to_recordset(${created}::json) AS row (marker text, ciphertext text, fingerprint text, places text[], is_number boolean)`;
}

/** The values that resealing took out of the history, to be looked for wherever they stand. */
export async function resealedValues({ db, keyring }: Services, appId: string): Promise<string[]> {
  const rows = await db.secret.findMany({ where: { appId, isResealed: true }, select: { marker: true } });
  const markers = rows.map(({ marker }) => marker);
  const secrets = decryptSecrets(vaultKeys(keyring, appId), await ciphertexts(db, appId, markers));
  return [...new Set([...secrets.values()].map(({ text }) => text))].filter(
    ({ length }) => length >= MIN_SEARCHED_LENGTH,
  );
}
