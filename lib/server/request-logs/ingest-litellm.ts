import { pipeline, Readable } from "node:stream";
import type { ReadableStream } from "node:stream/web";
import { setImmediate as yieldToOthers } from "node:timers/promises";
import { createGunzip } from "node:zlib";
import type { Receipt } from "@/lib/contracts/log-apis";
import { isRefusal, Refusal } from "@/lib/domain/errors";
import { fromLitellm } from "@/lib/domain/logs/from-litellm";
import type { Context } from "@/lib/server/context";
import { ingest, ingestBody } from "./ingest";
import { MAX_ROWS, tooManyRows } from "./prepare/parse-upload";
import { RowSplitter } from "./prepare/split-rows";
import { isGzipped, MAX_BYTES, notGzip } from "./read-upload";

const MAX_STREAMED_BYTES = 256 * 2 ** 20;
const LIMITS = { fieldBytes: 64 * 2 ** 10, rowBytes: 2 * 2 ** 20 };
/** Rows are stored whenever this much more has been read, which bounds the memory. */
const PART_BYTES = 4 * 2 ** 20;
const SLICE_BYTES = 2 ** 18;

const tooLarge = (): Refusal =>
  new Refusal("too_large", "A batch from LiteLLM can be at most 256 MiB, also after decompression.");

async function* limitSize(chunks: AsyncIterable<Uint8Array> | Uint8Array[]): AsyncGenerator<Uint8Array, void> {
  let size = 0;
  for await (const chunk of chunks) {
    if ((size += chunk.length) > MAX_STREAMED_BYTES) throw tooLarge();
    yield chunk;
  }
}

async function* readChunks(request: Request): AsyncGenerator<Uint8Array, void> {
  if (Number(request.headers.get("content-length")) > MAX_STREAMED_BYTES) throw tooLarge();
  // The body is left open, so that a refusal can still reach the sender.
  const sent = limitSize((request.body as ReadableStream<Uint8Array> | null)?.values({ preventCancel: true }) ?? []);
  if (!isGzipped(request)) return yield* sent;
  try {
    // An error of the pipeline also ends the loop over its last stream.
    yield* limitSize(pipeline(Readable.from(sent), createGunzip(), () => undefined));
  } catch (error) {
    throw error instanceof Refusal ? error : notGzip();
  }
}

/** Each part commits by itself. LiteLLM drops a batch that is refused, so what has been read is worth keeping. */
async function ingestStream(ctx: Context, ...sources: (Uint8Array[] | AsyncIterable<Uint8Array>)[]): Promise<Receipt> {
  const total: Receipt = { accepted: 0, duplicates: 0, rejected: [] };
  const splitter = new RowSplitter(LIMITS);
  let part = { firstIndex: 0, rows: [] as unknown[], bytes: 0 };
  async function store(): Promise<void> {
    const { accepted, duplicates, rejected } = await ingest(ctx, part.rows, fromLitellm);
    total.accepted += accepted;
    total.duplicates += duplicates;
    for (const { index, reason } of rejected) total.rejected.push({ index: part.firstIndex + index, reason });
    part = { firstIndex: part.firstIndex + part.rows.length, rows: [], bytes: 0 };
  }
  try {
    for (const source of sources)
      for await (const chunk of source)
        for (let start = 0; start < chunk.length; start += SLICE_BYTES) {
          const slice = chunk.subarray(start, start + SLICE_BYTES);
          for (const row of splitter.push(slice))
            if (part.firstIndex + part.rows.push(row) > MAX_ROWS) throw tooManyRows();
          await ((part.bytes += slice.length) > PART_BYTES ? store() : yieldToOthers());
        }
  } catch (error) {
    if (!(error instanceof Refusal) || total.accepted === 0) throw error;
    throw new Refusal(error.code, `${error.message} Of the rows before that point, ${total.accepted} were kept.`);
  }
  part.rows.push(...splitter.end());
  await store();
  return total;
}

/** A batch within the limits of the other routes is kept whole. A larger one has its long fields cut as it arrives. */
export async function ingestLitellm(ctx: Context, request: Request): Promise<Receipt> {
  const chunks = readChunks(request);
  const start: Uint8Array[] = [];
  for (let next = await chunks.next(), size = 0; !next.done; next = await chunks.next()) {
    start.push(next.value);
    if ((size += next.value.length) > MAX_BYTES) return ingestStream(ctx, start, chunks);
  }
  try {
    return await ingestBody(ctx, "litellm", Buffer.concat(start));
  } catch (error) {
    // Embeddings reach the limit on values long before the one on bytes.
    if (isRefusal(error, "too_large") && error.message !== tooManyRows().message) return ingestStream(ctx, start);
    throw error;
  }
}
