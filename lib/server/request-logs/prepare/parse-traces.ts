import { isUtf8 } from "node:buffer";
import protobuf from "protobufjs";
import { Refusal } from "@/lib/domain/errors";
import { fromOtlp } from "@/lib/domain/logs/from-otlp";
import { isFields } from "@/lib/domain/logs/loose";
import { traceRequest } from "./otlp-schema";
import { MAX_VALUES, notUtf8, tooManyValues } from "./parse-upload";
import { digest } from "./prepare-rows";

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
export function decodeTraces(bytes: Buffer): Decoded {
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

/** The calls to models in a trace export. */
export function callsInTraces(traces: unknown): unknown[] {
  if (!isFields(traces) || !Array.isArray(traces.resourceSpans ?? []))
    throw new Refusal("invalid_request", "The body is not an OTLP trace export: it has no list of resourceSpans.");
  return fromOtlp(traces, digest);
}
