import type { Call } from "@/lib/domain/routing/routing";
import { NO_MODEL_CALL, type LogRecord } from "./record";

/** These are parts of an index's key, whose size Postgres limits. */
const MAX_NAME_LENGTH = 200;

/** What one request adds to the totals by which a change is judged. `caller` is empty when the log names none. */
export type Usage = Call & { caller: string; tokens: number };

/** A caller is a key of the gateway's and the person behind it, or else an address. */
function callerIn({ metadata, attributes }: LogRecord): string {
  const { user_api_key_hash: hash, user_api_key_alias: alias } = metadata.extra_data;
  const parts = [hash, alias, attributes?.customer_identifier, metadata.user_email];
  return parts.filter((part) => typeof part === "string" && part !== "").join(" ") || (metadata.client_ip ?? "");
}

export function usageIn(record: LogRecord): Usage | undefined {
  const { request, tokens, environment } = record;
  if (environment !== "prod" || record.attributes?.log_type === NO_MODEL_CALL) return undefined;
  const short = (name: string | null): string => (name ?? "").slice(0, MAX_NAME_LENGTH).toWellFormed();
  return {
    model: short(request.requested_model ?? request.model),
    provider: short(request.provider),
    caller: callerIn(record),
    tokens: (tokens.request ?? 0) + (tokens.response ?? 0),
  };
}
