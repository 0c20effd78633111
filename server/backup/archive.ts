// A backup is a short header, then gzipped frames under AES-256-GCM, then GCM's tag. Later releases must go on reading it.
import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { open } from "node:fs/promises";
import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { OperatorError } from "@/lib/domain/operator-error";

const MAGIC = Buffer.from("gatebook-backup 1\n");
const BYTES = { salt: 32, check: 16, tag: 16, length: 4 };
const HEADER_BYTES = MAGIC.length + BYTES.salt + BYTES.check;

export type Section = AsyncIterable<Buffer> | Iterable<Buffer>;

/** `check` tells a wrong master key from a damaged file. */
function deriveKeys(masterKey: Buffer, salt: Buffer): { key: Buffer; nonce: Buffer; check: Buffer } {
  const bytes = Buffer.from(hkdfSync("sha256", masterKey, salt, MAGIC, 32 + 12 + BYTES.check));
  return { key: bytes.subarray(0, 32), nonce: bytes.subarray(32, 44), check: bytes.subarray(44) };
}

/** A frame is a length and that many bytes. An empty one ends a section. */
async function* encodeFrames(sections: Iterable<Section>): AsyncGenerator<Buffer, void> {
  for (const section of sections) {
    for await (const chunk of section) {
      const length = Buffer.alloc(BYTES.length);
      length.writeUInt32BE(chunk.length);
      if (chunk.length > 0) yield* [length, chunk];
    }
    yield Buffer.alloc(BYTES.length);
  }
}

export async function writeArchive(file: string, masterKey: Buffer, sections: Iterable<Section>): Promise<void> {
  const salt = randomBytes(BYTES.salt);
  const { key, nonce, check } = deriveKeys(masterKey, salt);
  const cipher = createCipheriv("aes-256-gcm", key, nonce);
  async function* enclosed(body: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
    yield Buffer.concat([MAGIC, salt, check]);
    yield* body;
    yield cipher.getAuthTag();
  }
  const output = createWriteStream(file, { flags: "wx", mode: 0o600, flush: true });
  await pipeline(Readable.from(encodeFrames(sections)), createGzip({ level: 1 }), cipher, enclosed, output);
}

/** Each call gives the next section, which has to be read to its end first. */
export type ArchiveReader = () => AsyncGenerator<Buffer, void>;

function sectionsIn(plain: AsyncIterator<Buffer>): ArchiveReader {
  let held: Buffer = Buffer.of();
  async function take(count: number): Promise<Buffer> {
    while (held.length < count) {
      const next = await plain.next();
      if (next.done) throw new OperatorError("The backup ends too early.");
      held = Buffer.concat([held, next.value]);
    }
    const taken = held.subarray(0, count);
    held = held.subarray(count);
    return taken;
  }
  return async function* () {
    for (let length; (length = (await take(BYTES.length)).readUInt32BE()) > 0;) yield await take(length);
  };
}

/** Reads the whole file once to authenticate it, so that nothing of a damaged one is ever acted on. */
export async function openArchive(file: string, masterKey: Buffer): Promise<ArchiveReader> {
  const handle = await open(file);
  const header = Buffer.alloc(HEADER_BYTES);
  const tag = Buffer.alloc(BYTES.tag);
  const { size } = await handle.stat();
  await Promise.all([
    handle.read(header, 0, HEADER_BYTES, 0),
    handle.read(tag, 0, BYTES.tag, Math.max(0, size - BYTES.tag)),
  ]).finally(() => handle.close());
  if (!header.subarray(0, MAGIC.length).equals(MAGIC))
    throw new OperatorError(`${file} is not a backup that this Gatebook can read.`);
  const damaged = new OperatorError(`${file} is damaged or cut short.`);
  if (size <= HEADER_BYTES + BYTES.tag) throw damaged;
  const { key, nonce, check } = deriveKeys(masterKey, header.subarray(MAGIC.length, -BYTES.check));
  if (!check.equals(header.subarray(-BYTES.check)))
    throw new OperatorError(
      `The master key does not open ${file}. Set GATEBOOK_MASTER_KEY to the key that it was made with.`,
    );

  const decryptInto = (output: Writable): Promise<void> =>
    pipeline(
      createReadStream(file, { start: HEADER_BYTES, end: size - BYTES.tag - 1 }),
      createDecipheriv("aes-256-gcm", key, nonce).setAuthTag(tag),
      output,
    );
  await decryptInto(new Writable({ write: (_chunk, _encoding, done) => done() })).catch(() => {
    throw damaged;
  });
  const plain = createGunzip({ chunkSize: 65_536 });
  // A failure here destroys the last stream too, whose reader then gets the error.
  decryptInto(plain).catch(() => undefined);
  return sectionsIn(plain[Symbol.asyncIterator]() as AsyncIterator<Buffer>);
}
