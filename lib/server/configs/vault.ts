import type { Recognise } from "@/lib/domain/secrets/assign-markers";
import type { Sealed } from "@/lib/domain/secrets/seal";
import { SHORTEST_SEARCHED, type Secret } from "@/lib/domain/secrets/secret";
import type { Services } from "@/lib/server/context";
import type { Keyring } from "@/lib/server/crypto/keyring";
import { decrypt, encrypt, hmac } from "@/lib/server/crypto/primitives";
import type { Transaction } from "@/lib/server/db/database";
import { direct, type RawSql } from "@/lib/server/db/direct";

export type KnownMarker = { marker: string; fingerprint: string; places: string[] };

/** Keyed and bound to the app, so that it neither confirms a guess nor shows that two apps share a key. */
function fingerprintOf(keyring: Keyring, appId: string, { text, isNumber = false }: Secret): string {
  return hmac(keyring.fingerprints.bytes, JSON.stringify([appId, isNumber, text]));
}

export async function knownMarkers(db: RawSql, appId: string, markers: string[]): Promise<KnownMarker[]> {
  if (markers.length === 0) return [];
  return db.$queryRaw`SELECT marker, fingerprint, places FROM secrets WHERE app_id = ${appId}::uuid AND marker = ANY(${markers})`;
}

export async function numericMarkers(db: Transaction, appId: string): Promise<Set<string>> {
  const rows = await db.secret.findMany({ where: { appId, isNumber: true }, select: { marker: true } });
  return new Set(rows.map(({ marker }) => marker));
}

export function recogniser(keyring: Keyring, appId: string, liveMarkers: KnownMarker[]): Recognise {
  const byFingerprint = new Map<string, string[]>();
  for (const { marker, fingerprint } of liveMarkers)
    byFingerprint.set(fingerprint, [...(byFingerprint.get(fingerprint) ?? []), marker]);
  return (secret) => byFingerprint.get(fingerprintOf(keyring, appId, secret)) ?? [];
}

/** Stores a content's new secrets, and notes the further places at which its old ones now stand. */
export async function storeSecrets(
  tx: RawSql,
  keyring: Keyring,
  appId: string,
  { newSecrets, places }: Pick<Sealed, "newSecrets" | "places">,
): Promise<void> {
  const oldMarkers = [...places.keys()].filter((marker) => !newSecrets.has(marker));
  for (const { marker, places: before } of await knownMarkers(tx, appId, oldMarkers)) {
    const added = places.get(marker)?.filter((place) => !before.includes(place)) ?? [];
    if (added.length > 0)
      await tx.$executeRaw`UPDATE secrets SET places = places || ${added}::text[] WHERE app_id = ${appId}::uuid AND marker = ${marker}`;
  }
  if (newSecrets.size === 0) return;
  const rows = [...newSecrets].map(([marker, secret]) => ({
    marker,
    ciphertext: Buffer.from(
      encrypt(keyring.sealing.bytes, Buffer.from(JSON.stringify(secret)), `${appId}:${marker}`),
    ).toString("hex"),
    fingerprint: fingerprintOf(keyring, appId, secret),
    places: places.get(marker) ?? [],
    is_number: secret.isNumber ?? false,
  }));
  // This runs under the app's lock, and createMany takes many seconds over a file with thousands of secrets.
  await tx.$executeRaw`
    INSERT INTO secrets (app_id, key_id, marker, ciphertext, fingerprint, places, is_number)
    SELECT ${appId}::uuid, ${keyring.sealing.id}, marker, decode(ciphertext, 'hex'), fingerprint, places, is_number
    FROM json_to_recordset(${JSON.stringify(rows)}::json) AS row (marker text, ciphertext text, fingerprint text, places text[], is_number boolean)`;
}

/** Only delivery may hand on what this returns. */
export async function openSecrets(
  { db, keyring }: Services,
  appId: string,
  markers: string[],
): Promise<Map<string, Secret>> {
  const rows = await direct(db).$queryRaw<{ marker: string; ciphertext: Uint8Array }[]>`
    SELECT marker, ciphertext FROM secrets WHERE app_id = ${appId}::uuid AND marker = ANY(${markers})`;
  return new Map(
    rows.map(({ marker, ciphertext }) => [
      marker,
      JSON.parse(decrypt(keyring.sealing.bytes, ciphertext, `${appId}:${marker}`).toString()) as Secret,
    ]),
  );
}

/** The values that resealing took out of the history, to be looked for wherever they stand. */
export async function resealedValues(services: Services, appId: string): Promise<string[]> {
  const rows = await services.db.secret.findMany({ where: { appId, isResealed: true }, select: { marker: true } });
  const secrets = await openSecrets(
    services,
    appId,
    rows.map(({ marker }) => marker),
  );
  return [...new Set([...secrets.values()].map(({ text }) => text))].filter(
    ({ length }) => length >= SHORTEST_SEARCHED,
  );
}
