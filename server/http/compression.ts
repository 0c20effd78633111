import type { IncomingMessage } from "node:http";
import type { Transform } from "node:stream";
import zlib from "node:zlib";
import Negotiator from "negotiator";

/** A smaller answer fits in a packet or two as it is. */
const MIN_BYTES = 2048;
const COMPRESSIBLE = /^(?:application\/(?:json|x-ndjson)|text\/csv)\s*(?:;|$)/;
const { BROTLI_OPERATION_FLUSH, BROTLI_PARAM_LGWIN, BROTLI_PARAM_QUALITY, Z_SYNC_FLUSH } = zlib.constants;
const chunkSize = 65_536;

/** Fast levels, so that an export is not held up. Each piece is flushed, so a slow stream's lines do not wait for the next. */
const COMPRESSORS = {
  br: () =>
    zlib.createBrotliCompress({
      chunkSize,
      flush: BROTLI_OPERATION_FLUSH,
      params: { [BROTLI_PARAM_QUALITY]: 2, [BROTLI_PARAM_LGWIN]: 18 },
    }),
  gzip: () => zlib.createGzip({ chunkSize, flush: Z_SYNC_FLUSH, level: 2 }),
};

/** Its types lack the order in which ties are settled. */
type Negotiation = { encodings: (offered: string[], options: { preferred: string[] }) => string[] };

export type Compression = { encoding: string; minBytes: number; start: () => Transform };

/** An ETag or a length describes the bytes as they are, and clients compare them. */
export function isCompressible({ status, headers }: Response): boolean {
  return (
    status === 200 &&
    COMPRESSIBLE.test(headers.get("content-type") ?? "") &&
    !["content-encoding", "content-length", "etag"].some((name) => headers.has(name))
  );
}

/** The best encoding that the client takes, unless it prefers none. */
export function chooseCompression(request: Pick<IncomingMessage, "headers">): Compression | undefined {
  const { "accept-encoding": accepted, "sec-fetch-site": site } = request.headers;
  // Another site could have a browser send guesses with its cookie, and learn from the sizes which of them match (BREACH).
  if (!accepted || site === "cross-site" || site === "same-site") return undefined;
  const offered = ["br", "gzip", "identity"];
  const [encoding, ...others] = (new Negotiator(request) as Negotiation).encodings(offered, { preferred: offered });
  if (encoding !== "br" && encoding !== "gzip") return undefined;
  return { encoding, minBytes: others.includes("identity") ? MIN_BYTES : 0, start: COMPRESSORS[encoding] };
}
