import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { Refusal } from "@/lib/domain/errors";
import { readBytes } from "@/lib/server/http/read-input";

export const MAX_BYTES = 32 * 2 ** 20;

export const notGzip = (): Refusal => new Refusal("invalid_request", "The body is not valid gzip.");

export function isGzipped(request: Request): boolean {
  const encoding = request.headers.get("content-encoding")?.toLowerCase() ?? "identity";
  if (!["identity", "gzip"].includes(encoding))
    throw new Refusal("invalid_request", "The only Content-Encoding that is taken is gzip.");
  return encoding === "gzip";
}

/** The bytes of the body, decompressed. */
export async function readUpload(request: Request): Promise<Buffer> {
  const tooLarge = new Refusal("too_large", "A body can be at most 32 MiB, also after decompression.");
  const isCompressed = isGzipped(request);
  const bytes = await readBytes(request, MAX_BYTES, tooLarge);
  if (!isCompressed) return bytes;
  return promisify(gunzip)(bytes, { maxOutputLength: MAX_BYTES }).catch((error: NodeJS.ErrnoException) => {
    throw error.code === "ERR_BUFFER_TOO_LARGE" ? tooLarge : notGzip();
  });
}
