import { z } from "zod";
import { literalText } from "@/lib/contracts/common";
import type { Answer, Query } from "@/lib/contracts/endpoints";
import { Refusal } from "@/lib/domain/errors";
import { readJson } from "@/lib/domain/logs/exact-json";
import type { LogRecord } from "@/lib/domain/logs/record";
import { readHead } from "@/lib/server/audit/ledger/tree-store";
import type { Context } from "@/lib/server/context";
import { dateStamp, download } from "@/lib/server/http/download";
import { cutPage, packCursor, unpackCursor } from "@/lib/server/platform/db/paging";
import { exportDecisions } from "./export-decisions";
import { exportTable } from "./export-table";
import { recordLogExport } from "./record-export";
import { requestsLedger } from "./store/append";
import { logsOf } from "./store/choose-store";
import { readLines } from "./store/lines";
import { appNames, resolveScope, visibleLogs } from "./visible-logs";

const cursorShape = z.object({
  time: z.int().min(0).max(Date.UTC(9999, 0)),
  unique_id: literalText(500),
  entry: z.int(),
});

export async function findLogs(
  ctx: Context,
  { cursor, limit, ...filters }: Query<"findLogs">,
): Promise<Answer<"findLogs">> {
  const before = cursor === undefined ? undefined : unpackCursor(cursorShape, cursor);
  const [rows, names] = await Promise.all([
    logsOf(ctx).summaries(await resolveScope(ctx, filters), before, limit + 1),
    appNames(ctx),
  ]);
  const page = cutPage(rows, limit, (row) => packCursor(cursorShape.parse(row)));
  return {
    ...page,
    items: page.items.map((row) => ({
      ...row,
      app: names.get(row.app_id) ?? "",
      timestamp: new Date(row.time).toISOString(),
    })),
  };
}

export async function readLog(ctx: Context, entry: string): Promise<Answer<"getLog">> {
  const row = /^\d{1,15}$/.test(entry) ? await logsOf(ctx).entry(visibleLogs(ctx), Number(entry)) : undefined;
  if (!row) throw new Refusal("not_found", "No such request. It may have expired.");
  return { app: (await appNames(ctx)).get(row.app_id) ?? "", record: readJson(row.record) as LogRecord };
}

export async function downloadLogs(
  ctx: Context,
  { format, time_zone: timeZone = "UTC", ...filters }: Query<"downloadLogs">,
): Promise<Response> {
  const { db } = ctx;
  const scope = await resolveScope(ctx, filters);
  if (format === "table") return exportTable(ctx, scope, timeZone);
  if (format === "csv") return exportDecisions(ctx, scope, "person");
  const { size } = (await readHead(db, requestsLedger(ctx.tenantId))).tree;
  const names = await appNames(ctx);
  const count = await logsOf(ctx).count(scope);
  await recordLogExport(ctx, "ndjson", scope);
  async function* lines(): AsyncGenerator<Buffer, void> {
    for await (const { bytes } of readLines(ctx, scope, { entriesUpTo: size }, { names })) yield bytes;
  }
  return download(lines(), {
    type: "application/x-ndjson",
    fileName: `requests-${dateStamp(ctx.now())}.jsonl`,
    headers: { "x-total-count": String(count) },
  });
}
