import { once } from "node:events";
import type { ServerResponse } from "node:http";
import type { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { sendWhole, WholeResponse } from "@/lib/server/http/whole-response";
import { chooseCompression, isCompressible } from "./compression";

/** How long the first bytes are held back, to see whether the answer stays small. */
const HOLD_MS = 20;

type Read = () => Promise<Uint8Array | undefined>;

/** Reads until the answer proves small, large or slow. The `read` that it returns starts again from the beginning. */
async function lookAhead(read: Read, minBytes: number): Promise<{ isSmall: boolean; read: Read }> {
  const taken: ReturnType<Read>[] = [];
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<"late">((resolve) => (timer = setTimeout(resolve, HOLD_MS, "late")));
  let [bytes, isSmall] = [0, false];
  try {
    while (bytes < minBytes) {
      const next = read();
      taken.push(next);
      // Until the first piece comes there is nothing to hold back.
      const piece = await (bytes === 0 ? next : Promise.race([next, late]));
      isSmall = piece === undefined;
      if (piece === undefined || piece === "late") break;
      bytes += piece.length;
    }
  } finally {
    clearTimeout(timer);
  }
  return { isSmall, read: () => taken.shift() ?? read() };
}

async function pump(read: Read, sink: Writable, left: AbortSignal): Promise<void> {
  for (let piece = await read(); piece; piece = await read())
    if (!sink.write(piece)) await once(sink, "drain", { signal: left });
  sink.end();
}

/** Writes an answer as fast as its client takes it. If it throws, the caller has to break the connection. */
export async function sendAnswer(
  answer: Response,
  response: ServerResponse,
  { left, mayCompress }: { left: AbortSignal; mayCompress: boolean },
): Promise<void> {
  const isNegotiated = mayCompress && isCompressible(answer);
  if (isNegotiated) answer.headers.append("vary", "Accept-Encoding");
  const compression = isNegotiated ? chooseCompression(response.req) : undefined;
  if (answer instanceof WholeResponse && (!compression || Buffer.byteLength(answer.whole) < compression.minBytes))
    return sendWhole(answer, response);

  const reader = answer.body?.getReader();
  const cancel = (): void => void reader?.cancel().catch(() => undefined);
  if (left.aborted) return cancel();
  left.addEventListener("abort", cancel);
  const whole: Read = async () => (await reader?.read())?.value;
  const headers = Object.fromEntries(answer.headers);
  if (!compression) return pump(whole, response.writeHead(answer.status, headers), left);

  const { isSmall, read } = await lookAhead(whole, compression.minBytes);
  if (isSmall) return pump(read, response.writeHead(answer.status, headers), left);
  response.writeHead(answer.status, { ...headers, "content-encoding": compression.encoding });
  const compressor = compression.start();
  await Promise.all([pump(read, compressor, left), pipeline(compressor, response)]);
}
