import { createPrivateKey, createPublicKey, hash, sign, verify, type KeyObject } from "node:crypto";
import type { Checkpoint } from "@/lib/contracts/ledgers";
import type { TreeHead } from "./merkle";
import { assertVerified } from "./verification-error";

/** What PKCS #8 puts before the 32 bytes of an Ed25519 key. */
const ED25519_PREFIX = Buffer.from("302e020100300506032b657004220420", "hex");

export function signingKeyFrom(seed: Buffer): KeyObject {
  return createPrivateKey({ key: Buffer.concat([ED25519_PREFIX, seed]), format: "der", type: "pkcs8" });
}

export function signText(key: KeyObject, text: string): string {
  return sign(null, Buffer.from(text), key).toString("base64");
}

export function isSignedBy(publicKey: string, text: string, signature: string): boolean {
  const bytes = Buffer.from(signature, "base64");
  try {
    // Base64 has several spellings of the same bytes, and a changed one must not pass.
    return bytes.toString("base64") === signature && verify(null, Buffer.from(text), publicKey, bytes);
  } catch {
    return false;
  }
}

function formatNote({ origin, size, root }: Pick<Checkpoint, "origin" | "size" | "root">): string {
  return `${origin}\n${size}\n${Buffer.from(root, "hex").toString("base64")}\n`;
}

export function signCheckpoint(key: KeyObject, origin: string, size: number, root: Buffer): Checkpoint {
  const head = { origin, size, root: root.toString("hex") };
  return {
    ...head,
    signature: signText(key, formatNote(head)),
    public_key: createPublicKey(key).export({ type: "spki", format: "pem" }).toString(),
  };
}

export function assertSigned(checkpoint: Checkpoint, which: string): void {
  assertVerified(
    isSignedBy(checkpoint.public_key, formatNote(checkpoint), checkpoint.signature),
    `The signature of ${which} is wrong.`,
  );
}

/** SHA-256 of the key's DER form, as `openssl pkey -pubin -outform DER | sha256sum` gives it. */
export function fingerprintKey(publicKey: string): string {
  return hash("sha256", createPublicKey(publicKey).export({ type: "spki", format: "der" }));
}

export function assertSameLedger(saved: Checkpoint, current: Checkpoint): void {
  assertSigned(saved, "the saved checkpoint");
  assertVerified(
    saved.origin === current.origin,
    `The saved checkpoint is of ${saved.origin}, and this is ${current.origin}.`,
  );
  assertVerified(
    fingerprintKey(saved.public_key) === fingerprintKey(current.public_key),
    "The saved checkpoint was signed with another key.",
  );
}

export function toTreeHead({ size, root }: Checkpoint): TreeHead {
  return { size, root: Buffer.from(root, "hex") };
}

export function parseHashes(hashes: string[]): Buffer[] {
  return hashes.map((hex) => Buffer.from(hex, "hex"));
}
