import { Refusal } from "@/lib/domain/errors";
import { fromLitellm } from "@/lib/domain/logs/from-litellm";
import { callsInTraces, decodeTraces } from "./parse-traces";
import { readUploadJson, readUploadRows } from "./parse-upload";
import { fromNative, prepareRows, type Adapter, type Intake, type Prepared } from "./prepare-rows";

const asItIs: Adapter = (row) => row;

const FORMATS = {
  native: [readUploadRows, fromNative],
  litellm: [readUploadRows, fromLitellm],
  otlpJson: [(bytes) => callsInTraces(readUploadJson(bytes)), asItIs],
  otlpProtobuf: [(bytes) => callsInTraces(decodeTraces(bytes)), asItIs],
} satisfies Record<string, [parse: (bytes: Buffer) => unknown[], adapt: Adapter]>;

export type BodyFormat = keyof typeof FORMATS;
export type BodyCall = { format: BodyFormat; bytes: Uint8Array; intake: Intake };
/** An error loses its class on the way between threads, so a refusal travels as data. */
export type BodyOutcome = { prepared?: Prepared; refusal?: Pick<Refusal, "code" | "message"> };

/** From the bytes of an upload to rows that are ready to be numbered. It touches no database. */
export async function prepareBody({ format, bytes, intake }: BodyCall): Promise<BodyOutcome> {
  const [parse, adapt] = FORMATS[format];
  try {
    return {
      prepared: await prepareRows(parse(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)), adapt, intake),
    };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { refusal: { code: error.code, message: error.message } };
  }
}
