import { pipeline, Readable } from "node:stream";
import { setImmediate as yieldToOthers } from "node:timers/promises";
import { createGunzip } from "node:zlib";
import type { Receipt } from "@/lib/contracts/log-apis";
import { isRefusal, Refusal } from "@/lib/domain/errors";
import { fromLitellm } from "@/lib/domain/logs/from-litellm";
import type { Context } from "@/lib/server/context";
import { ingest } from "./ingest";
import { isGzipped, MAX_BYTES, MAX_ROWS, notGzip, rowsOfUpload, tooManyRows } from "./read-upload";
import { RowSplitter } from "./split-rows";

const MAX_STREAMED_BYTES = 256 * 2 ** 20;
const LIMITS = { fieldBytes: 64 * 2 ** 10, rowBytes: 2 * 2 ** 20 };
/** Rows are stored whenever this much more has been read, which bounds the memory. */
const PART_BYTES = 4 * 2 ** 20;
const SLICE_BYTES = 2 ** 18;

const tooLarge = (): Refusal =>
  new Refusal("too_large", "A batch from LiteLLM can be at most 256 MiB, also after decompression.");

async function* readChunks(request: Request): AsyncGenerator<Uint8Array, void> {
  if (Number(request.headers.get("content-length")) > MAX_STREAMED_BYTES) throw tooLarge();
  const reader = request.body?.getReader();
  async function* sent(): AsyncGenerator<Uint8Array, void> {
    let size = 0;
    for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
      if ((size += chunk.value.length) > MAX_STREAMED_BYTES) throw tooLarge();
      yield chunk.value;
    }
  }
  if (!isGzipped(request)) return yield* sent();
  let size = 0;
  try {
    // An error of the pipeline also ends the loop over its last stream.
    for await (const chunk of pipeline(
      Readable.from(sent()),
      createGunzip(),
      () => undefined,
    ) as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > MAX_STREAMED_BYTES) throw tooLarge();
      yield chunk;
    }
  } catch (error) {
    throw error instanceof Refusal ? error : notGzip();
  }
}

/** Each part commits by itself. LiteLLM drops a batch that is refused, so what has been read is worth keeping. */
async function ingestStream(ctx: Context, ...sources: (Uint8Array[] | AsyncIterable<Uint8Array>)[]): Promise<Receipt> {
  const total: Receipt = { accepted: 0, duplicates: 0, rejected: [] };
  const splitter = new RowSplitter(LIMITS);
  let [rows, before, bytes]: [unknown[], number, number] = [[], 0, 0];
  async function store(): Promise<void> {
    const { accepted, duplicates, rejected } = await ingest(ctx, rows, fromLitellm);
    total.accepted += accepted;
    total.duplicates += duplicates;
    for (const { index, reason } of rejected) total.rejected.push({ index: before + index, reason });
    [rows, before, bytes] = [[], before + rows.length, 0];
  }
  try {
    for (const source of sources)
      for await (const chunk of source)
        for (let start = 0; start < chunk.length; start += SLICE_BYTES) {
          const slice = chunk.subarray(start, start + SLICE_BYTES);
          for (const row of splitter.push(slice)) if (before + rows.push(row) > MAX_ROWS) throw tooManyRows();
          await ((bytes += slice.length) > PART_BYTES ? store() : yieldToOthers());
        }
  } catch (error) {
    if (!(error instanceof Refusal) || total.accepted === 0) throw error;
    throw new Refusal(error.code, `${error.message} Of the rows before that point, ${total.accepted} were kept.`);
  }
  rows.push(...splitter.end());
  await store();
  return total;
}

/** A batch within the limits of the other routes is kept whole. A larger one has its long fields cut as it arrives. */
export async function ingestLitellm(ctx: Context, request: Request): Promise<Receipt> {
  const chunks = readChunks(request);
  const start: Uint8Array[] = [];
  for (let [next, size] = [await chunks.next(), 0]; !next.done; next = await chunks.next()) {
    start.push(next.value);
    if ((size += next.value.length) > MAX_BYTES) return ingestStream(ctx, start, chunks);
  }
  let rows: unknown[];
  try {
    rows = rowsOfUpload(Buffer.concat(start));
  } catch (error) {
    // Embeddings reach the limit on values long before the one on bytes.
    if (isRefusal(error, "too_large") && error.message !== tooManyRows().message) return ingestStream(ctx, start);
    throw error;
  }
  return ingest(ctx, rows, fromLitellm);
}
