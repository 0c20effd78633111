import type { Query } from "@/lib/contracts/endpoints";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { recordRead } from "@/lib/server/audit/record-read";
import type { Context } from "@/lib/server/context";
import { dateStamp, download } from "@/lib/server/http/download";
import { encodingFor } from "./encodings";
import { readBatches } from "./event-rows";
import { countSelection, selectEvents } from "./selection";

const BATCH = 1000;

/** An export holds what matched when it was asked for, and so not its own event. */
export async function exportEvents(
  ctx: Context,
  { format, ...filters }: Query<"exportAuditLogs">,
  reader: "program" | "person",
): Promise<Response> {
  const selection = await selectEvents(ctx, filters);
  const count = await countSelection(ctx.db, selection);
  // People search the log for a leaked key, which must not put the key into it.
  const recorded = JSON.parse(
    JSON.stringify(filters, (_name, value: unknown) => (typeof value === "string" ? scrub(value) : value)),
  ) as Record<string, unknown>;
  await recordRead(ctx, {
    name: "events.exported",
    target: { id: "audit", name: "Audit events" },
    details: { format, count, filters: recorded },
  });

  const { type, extension, head = "", between = "", tail = "", encode } = encodingFor(format, reader === "person");
  async function* pieces(): AsyncGenerator<string, void> {
    let before = head;
    for await (const rows of readBatches(ctx.db, selection, filters, count, BATCH)) {
      yield before + rows.map(encode).join(between);
      before = between;
    }
    const rest = (before === head ? head : "") + tail;
    if (rest) yield rest;
  }
  return download(pieces(), {
    type,
    fileName: `audit-events-${dateStamp(ctx.now())}.${extension}`,
    headers: { "x-total-count": String(count) },
  });
}
