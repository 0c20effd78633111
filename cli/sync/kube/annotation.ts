import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { z } from "zod";
import { hashContent, held, type Held } from "@/cli/sync/gateway-file";

/** What sync remembers of a Secret's key. `revision` grows with each write, and tells a newer annotation from a restored copy. */
export type Memory = { revision: number; held?: Held; journal?: string; good?: string };

/** Stands for the hash when it was sealed under another delivery key. It matches no content. */
export const UNKNOWN_HASH = "unknown";

const [CIPHER, NONCE_BYTES, TAG_BYTES] = ["aes-256-gcm", 12, 16] as const;

const annotation = z.object({
  revision: z.int(),
  held: held.omit({ hash: true }).optional(),
  journal: z.string().optional(),
  sealed: z.string(),
});
const sealedPart = z.object({ hash: z.string().optional(), good: z.string().optional() });
type Sealed = z.infer<typeof sealedPart>;

/** Each key has an annotation of its own, so that several syncs can share a Secret. Not every key is a valid name for one. */
export function annotationName(key: string): string {
  return `gatebook/${/^[a-z\d](?:[\w.-]{0,61}[a-z\d])?$/i.test(key) ? key : hashContent(key).slice(0, 32)}`;
}

function seal(content: Sealed, key: Buffer): string {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, key, nonce);
  const packed = brotliCompressSync(JSON.stringify(content), { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } });
  return Buffer.concat([nonce, cipher.update(packed), cipher.final(), cipher.getAuthTag()]).toString("base64");
}

function unseal(text: string, key: Buffer): Sealed {
  try {
    const bytes = Buffer.from(text, "base64");
    const decipher = createDecipheriv(CIPHER, key, bytes.subarray(0, NONCE_BYTES), { authTagLength: TAG_BYTES });
    decipher.setAuthTag(bytes.subarray(-TAG_BYTES));
    const packed = Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
    return sealedPart.parse(JSON.parse(brotliDecompressSync(packed).toString()));
  } catch {
    return {};
  }
}

/** More people and tools see an annotation than a Secret's data, so the last good config and even the hash are encrypted. */
export function writeAnnotation({ revision, held, journal, good }: Memory, key: Buffer): string {
  const sealed = seal({ hash: held?.hash, good }, key);
  return JSON.stringify({ revision, held: held && { ...held, hash: undefined }, journal, sealed });
}

export function readAnnotation(text: string | undefined, key: Buffer): Memory | undefined {
  try {
    const { sealed, held, ...plain } = annotation.parse(JSON.parse(text ?? ""));
    const { hash = UNKNOWN_HASH, good } = unseal(sealed, key);
    return { ...plain, held: held && { ...held, hash }, good };
  } catch {
    return undefined;
  }
}
