import { addToGroup } from "@/lib/domain/collections";
import type { Recognise } from "@/lib/domain/secrets/assign-markers";
import type { MarkerPlaces } from "@/lib/domain/secrets/places";
import type { Sealed } from "@/lib/domain/secrets/seal";
import type { Secret } from "@/lib/domain/secrets/secret";
import { decrypt, encrypt, hmac } from "@/lib/server/platform/crypto/primitives";

/** What one app's secrets are encrypted and fingerprinted with. */
export type VaultKeys = { appId: string; sealing: Uint8Array; fingerprints: Uint8Array };

export type KnownMarker = { marker: string; fingerprint: string; places: string[]; isNumber: boolean };

/** Rows for the secrets table, as JSON: the new secrets, and the further places at which old ones now stand. */
export type SecretRows = { created?: string; moved?: string };

/** Keyed and bound to the app, so that it neither confirms a guess nor shows that two apps share a key. */
function fingerprint({ appId, fingerprints }: VaultKeys, { text, isNumber = false }: Secret): string {
  return hmac(fingerprints, JSON.stringify([appId, isNumber, text]));
}

export function recogniser(keys: VaultKeys, liveMarkers: KnownMarker[]): Recognise {
  const byFingerprint = new Map<string, string[]>();
  for (const known of liveMarkers) addToGroup(byFingerprint, known.fingerprint, known.marker);
  return (secret) => byFingerprint.get(fingerprint(keys, secret)) ?? [];
}

export function secretRows(keys: VaultKeys, { newSecrets, places }: Sealed, stored: MarkerPlaces): SecretRows {
  const created = [...newSecrets].map(([marker, secret]) => ({
    marker,
    ciphertext: Buffer.from(
      encrypt(keys.sealing, Buffer.from(JSON.stringify(secret)), `${keys.appId}:${marker}`),
    ).toString("hex"),
    fingerprint: fingerprint(keys, secret),
    places: places.get(marker) ?? [],
    is_number: secret.isNumber ?? false,
  }));
  const moved = [...places]
    .filter(([marker, own]) => !newSecrets.has(marker) && own.some((place) => !stored.get(marker)?.includes(place)))
    .map(([marker, own]) => ({ marker, places: own }));
  const asJson = (rows: object[]): string | undefined => (rows.length > 0 ? JSON.stringify(rows) : undefined);
  return { created: asJson(created), moved: asJson(moved) };
}

/** `ciphertexts` is a JSON object of hexadecimal ciphertexts by marker. */
export function decryptSecrets({ appId, sealing }: VaultKeys, ciphertexts: string): Map<string, Secret> {
  return new Map(
    Object.entries(JSON.parse(ciphertexts) as Record<string, string>).map(([marker, hex]) => [
      marker,
      JSON.parse(decrypt(sealing, Buffer.from(hex, "hex"), `${appId}:${marker}`).toString()) as Secret,
    ]),
  );
}
