import { randomUUID } from "node:crypto";
import type { Receipt } from "@/lib/contracts/log-apis";
import { Refusal } from "@/lib/domain/errors";
import { fromKeywords } from "@/lib/domain/logs/from-keywords";
import { asFields, asText } from "@/lib/domain/logs/loose";
import type { Context } from "@/lib/server/context";
import { ingest } from "./ingest";
import { readUploadJson } from "./prepare/parse-upload";
import { storedId } from "./prepare/prepare-rows";
import { readUpload } from "./read-upload";

export async function ingestKeywords(ctx: Context, request: Request): Promise<Receipt & { unique_id: string }> {
  const row = readUploadJson(await readUpload(request));
  const arrival = { id: asText(asFields(row).unique_id) ?? randomUUID(), timestamp: ctx.now().toISOString() };
  const receipt = await ingest(ctx, [row], (fields) => fromKeywords(fields, arrival));
  if (receipt.rejected[0]) throw new Refusal("invalid_request", receipt.rejected[0].reason);
  return { ...receipt, unique_id: storedId(arrival.id) };
}
