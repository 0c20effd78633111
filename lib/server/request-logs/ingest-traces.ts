import { isUtf8 } from "node:buffer";
import protobuf from "protobufjs/light.js";
import { Refusal } from "@/lib/domain/errors";
import { fromOtlp } from "@/lib/domain/logs/from-otlp";
import { isFields } from "@/lib/domain/logs/loose";
import type { Context } from "@/lib/server/context";
import { isProtobuf, PROTOBUF } from "@/lib/server/http/otlp-status";
import { sha256 } from "@/lib/server/platform/crypto/primitives";
import { ingest } from "./ingest";
import { jsonOfUpload, MAX_VALUES, notUtf8, readUpload, tooManyValues } from "./read-upload";

/** A message from its fields, each as "name type number", with [] after a type that repeats. */
function message(...fields: string[]): protobuf.IType {
  const entries = fields.map((field) => {
    const [name = "", type = "", id] = field.split(" ");
    return [
      name,
      { type: type.replace("[]", ""), id: Number(id), ...(type.endsWith("[]") && { rule: "repeated" }) },
    ] as const;
  });
  return { fields: Object.fromEntries(entries) };
}

const ANY_VALUE = message(
  "stringValue string 1",
  "boolValue bool 2",
  "intValue int64 3",
  "doubleValue double 4",
  "arrayValue ArrayValue 5",
  "kvlistValue KeyValueList 6",
);

/** The parts of OTLP's trace schema that are read. A decoder skips the rest. */
const schema = protobuf.Root.fromJSON({
  nested: {
    Request: message("resourceSpans ResourceSpans[] 1"),
    ResourceSpans: message("resource Resource 1", "scopeSpans ScopeSpans[] 2"),
    Resource: message("attributes KeyValue[] 1"),
    ScopeSpans: message("spans Span[] 2"),
    Span: message(
      "traceId bytes 1",
      "spanId bytes 2",
      "parentSpanId bytes 4",
      "name string 5",
      "kind int32 6",
      "startTimeUnixNano fixed64 7",
      "endTimeUnixNano fixed64 8",
      "attributes KeyValue[] 9",
      "status Status 15",
    ),
    Status: message("message string 2", "code int32 3"),
    KeyValue: message("key string 1", "value AnyValue 2"),
    AnyValue: { ...ANY_VALUE, oneofs: { kind: { oneof: Object.keys(ANY_VALUE.fields) } } },
    ArrayValue: message("values AnyValue[] 1"),
    KeyValueList: message("values KeyValue[] 1"),
    Response: message("partialSuccess PartialSuccess 1"),
    PartialSuccess: message("rejectedSpans int64 1", "errorMessage string 2"),
  },
});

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
  const type = schema.lookupType("Request");
  try {
    const decoded: Decoded = type.toObject(type.decode(new CountingReader(bytes)), { longs: String });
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
  const traces = isProtobuf(request) ? decode(bytes) : jsonOfUpload(bytes);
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
  const type = schema.lookupType("Response");
  return isProtobuf(request)
    ? new Response(new Uint8Array(type.encode(type.fromObject(answer)).finish()), {
        headers: { "content-type": PROTOBUF },
      })
    : Response.json(answer);
}
