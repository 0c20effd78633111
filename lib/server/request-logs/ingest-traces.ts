import { isUtf8 } from "node:buffer";
import protobuf from "protobufjs";
import { Refusal } from "@/lib/domain/errors";
import { fromOtlp } from "@/lib/domain/logs/from-otlp";
import { isFields } from "@/lib/domain/logs/loose";
import type { Context } from "@/lib/server/context";
import { isProtobuf, PROTOBUF } from "@/lib/server/http/otlp-status";
import { sha256 } from "@/lib/server/platform/crypto/primitives";
import { ingest } from "./ingest";
import { traceRequest, traceResponse } from "./otlp-schema";
import { readUploadJson, MAX_VALUES, notUtf8, readUpload, tooManyValues } from "./read-upload";

const IDS = ["traceId", "spanId", "parentSpanId"] as const;

type Decoded = {
  resourceSpans?: { scopeSpans?: { spans?: Record<(typeof IDS)[number], Buffer | string | undefined>[] }[] }[];
};

/** Each field starts with a call for its tag, and a message with another for its length. */
class CountingReader extends protobuf.BufferReader {
  private calls = 0;

  override uint32(): number {
    if (++this.calls > MAX_VALUES) throw tooManyValues();
    return super.uint32();
  }

  override string(): string {
    const bytes = this.bytes() as Buffer;
    if (!isUtf8(bytes)) throw notUtf8();
    return bytes.toString();
  }
}

/** Into OTLP's JSON form, which has ids in hex and long integers as text. */
function decode(bytes: Buffer): Decoded {
  try {
    const decoded: Decoded = traceRequest.toObject(traceRequest.decode(new CountingReader(bytes)), { longs: String });
    for (const span of (decoded.resourceSpans ?? []).flatMap(({ scopeSpans = [] }) =>
      scopeSpans.flatMap(({ spans = [] }) => spans),
    ))
      for (const id of IDS) span[id] = span[id]?.toString("hex");
    return decoded;
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal("invalid_request", "The body is not an OTLP trace export in protobuf.");
  }
}

export async function ingestTraces(ctx: Context, request: Request): Promise<Response> {
  const bytes = await readUpload(request);
  const traces = isProtobuf(request) ? decode(bytes) : readUploadJson(bytes);
  if (!isFields(traces) || !Array.isArray(traces.resourceSpans ?? []))
    throw new Refusal("invalid_request", "The body is not an OTLP trace export: it has no list of resourceSpans.");
  const { rejected } = await ingest(ctx, fromOtlp(traces, sha256), (row) => row);
  const [first] = rejected;
  const answer = first
    ? {
        partialSuccess: {
          rejectedSpans: String(rejected.length),
          errorMessage: `Model call ${first.index}: ${first.reason}`,
        },
      }
    : {};
  return isProtobuf(request)
    ? new Response(new Uint8Array(traceResponse.encode(traceResponse.fromObject(answer)).finish()), {
        headers: { "content-type": PROTOBUF },
      })
    : Response.json(answer);
}
