import { csvLine } from "@/lib/domain/csv";
import { DECISION_COLUMNS, decisionCells } from "@/lib/domain/logs/decision-row";
import { readHead, readProofs } from "@/lib/server/audit/ledger/tree-store";
import type { Context } from "@/lib/server/context";
import { dateStamp, download } from "@/lib/server/http/download";
import { recordLogExport } from "./record-export";
import { requestsLedger } from "./store/append";
import { logsOf } from "./store/choose-store";
import type { Scope } from "./store/log-store";

const ROW_LIMIT = 100_000;
const BATCH = 1000;

export async function exportDecisions(
  ctx: Context,
  scope: Scope,
  reader: "program" | "person",
  rowLimit = ROW_LIMIT,
): Promise<Response> {
  const { db } = ctx;
  const ledger = requestsLedger(ctx.tenantId);
  const { size } = (await readHead(db, ledger)).tree;
  const count = await logsOf(ctx).count(scope, rowLimit + 1);
  await recordLogExport(ctx, "csv", scope);

  async function* lines(): AsyncGenerator<string, void> {
    // Excel reads a CSV as UTF-8 only if it starts with a byte-order mark.
    yield (reader === "person" ? "\uFEFF" : "") + csvLine(DECISION_COLUMNS);
    for (let below = size + 1, left = rowLimit; left > 0;) {
      const rows = await logsOf(ctx).decisions(scope, below, Math.min(left, BATCH));
      if (rows.length === 0) return;
      const [roots] = (await readProofs(db, ledger, [rows.map(({ entry }) => ({ start: 0, end: entry }))])) ?? [];
      if (!roots) throw new Error("The tree lacks nodes for rows that are stored");
      yield rows.map((row, index) => csvLine([...decisionCells(row), roots[index] ?? ""])).join("");
      below = rows.at(-1)?.entry ?? 0;
      left -= rows.length;
    }
  }
  const headers = {
    "x-export-row-limit": String(rowLimit),
    "x-export-truncated": String(count > rowLimit),
    "x-total-count": String(Math.min(count, rowLimit)),
  };
  return download(lines(), {
    type: "text/csv; charset=utf-8",
    fileName: `audit-log-${dateStamp(ctx.now())}.csv`,
    headers,
  });
}
