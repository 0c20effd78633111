import { writeJson } from "@/lib/domain/logs/exact-json";
import type { LogRecord } from "@/lib/domain/logs/record";
import { canonicalJson } from "@/lib/proof/canonical-json";

/**
 * What filters find inside a record. Postgres reads it from the text. ClickHouse's JSON functions refuse long numbers and
 * spell a value anew, so there it is kept in columns, the prompt and the answer as their bytes' place in the text.
 */
export type ShownColumns = Record<`${"input" | "output"}_${"start" | "length"}`, number> & {
  foundation_model: string | null;
  customer_email: string | null;
  routing_time: number;
  used_custom_credential: boolean;
};

function placeOf(value: unknown, text: string): [start: number, length: number] {
  if (value === null) return [0, 0];
  const part = writeJson(value, canonicalJson);
  return [Buffer.byteLength(text.slice(0, text.indexOf(part))), Buffer.byteLength(part)];
}

/** Moves the decimal point, as Postgres does. Dividing a double would round twice. */
function toSeconds(milliseconds: number): number {
  const [digits, exponent] = milliseconds.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) - 3}`);
}

/** `text` is the record as it is stored. */
export function shownColumns(record: LogRecord, text: string): ShownColumns {
  const { attributes, request, payload, metadata, latency_ms: latency } = record;
  const [input, output] = [placeOf(payload.request_text, text), placeOf(payload.response_text, text)];
  return {
    input_start: input[0],
    input_length: input[1],
    output_start: output[0],
    output_length: output[1],
    foundation_model: attributes?.foundation_model ?? request.model,
    customer_email: metadata.user_email,
    routing_time: toSeconds(latency.quilr_processing ?? 0),
    used_custom_credential: attributes?.used_custom_credential ?? false,
  };
}
