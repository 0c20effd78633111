import { csvLine, escapeFormula, spreadsheetClock } from "@/lib/domain/csv";
import type { Context } from "@/lib/server/context";
import { dateStamp, download } from "@/lib/server/http/download";
import { recordLogExport } from "./record-export";
import { logsOf } from "./store/choose-store";
import type { Scope, Summary } from "./store/log-store";
import { appNames } from "./visible-logs";

const BATCH = 1000;

type Cell = string | number | null;

/** What the console's list shows of each request, in its order, as a CSV for a spreadsheet. */
export async function exportTable(ctx: Context, scope: Scope, timeZone: string): Promise<Response> {
  const names = await appNames(ctx);
  const count = await logsOf(ctx).count(scope);
  await recordLogExport(ctx, "table", scope);
  const clock = spreadsheetClock(timeZone);
  const columns: Record<string, (row: Summary) => Cell> = {
    [`Time (${timeZone})`]: ({ time }) => clock.format(time),
    App: (row) => names.get(row.app_id) ?? "",
    Version: (row) => row.config_version,
    Model: (row) => row.model,
    Result: ({ blocked, status }) => (blocked ? "Blocked" : status === "failed" ? "Failed" : "Succeeded"),
    "Status code": (row) => row.status_code,
    Error: (row) => row.error_message,
    Tokens: (row) => row.total_request_tokens,
    "Latency (s)": (row) => row.latency,
    "Cost (USD)": (row) => row.cost,
    "Request id": (row) => row.unique_id,
  };
  const toText = (cell: Cell): string => (typeof cell === "string" ? escapeFormula(cell) : String(cell ?? ""));
  const toLine = (row: Summary): string => csvLine(Object.values(columns).map((read) => toText(read(row))));

  async function* lines(): AsyncGenerator<string, void> {
    // Excel reads a CSV as UTF-8 only if it starts with a byte-order mark.
    yield `\uFEFF${csvLine(Object.keys(columns))}`;
    for (let before: Summary | undefined; ;) {
      const rows = await logsOf(ctx).summaries(scope, before, BATCH);
      if (rows.length > 0) yield rows.map(toLine).join("");
      if (rows.length < BATCH) return;
      before = rows.at(-1);
    }
  }
  return download(lines(), {
    type: "text/csv; charset=utf-8",
    fileName: `requests-${dateStamp(ctx.now())}.csv`,
    headers: { "x-total-count": String(count) },
  });
}
