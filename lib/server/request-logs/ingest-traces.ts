import type { Context } from "@/lib/server/context";
import { isProtobuf, PROTOBUF } from "@/lib/server/http/otlp-status";
import { ingestBody } from "./ingest";
import { traceResponse } from "./prepare/otlp-schema";
import { readUpload } from "./read-upload";

export async function ingestTraces(ctx: Context, request: Request): Promise<Response> {
  const format = isProtobuf(request) ? "otlpProtobuf" : "otlpJson";
  const { rejected } = await ingestBody(ctx, format, await readUpload(request));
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
