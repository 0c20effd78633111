import type { Query } from "@/lib/contracts/endpoints";
import type { Actor } from "@/lib/domain/access/principal";
import { REPORT_COLUMNS } from "@/lib/domain/change-report";
import { csvLine, spreadsheetClock } from "@/lib/domain/csv";
import { parseRisks } from "@/lib/domain/risks/risk";
import { visibleRisks } from "@/lib/domain/risks/visible-risks";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { recordRead } from "@/lib/server/audit/record-read";
import { findApp } from "@/lib/server/configs/app-record";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Context } from "@/lib/server/context";
import { dateStamp, download } from "@/lib/server/http/download";
import { readActivityRows, withChanges, type Place } from "./activity-rows";
import { indexLeaves } from "./index-leaves";

const VERSIONS_PER_QUERY = 500;
const MEDIA_TYPES = { csv: "text/csv; charset=utf-8", jsonl: "application/x-ndjson" };

const actorLabel = ({ email, name }: Actor): string => email ?? name;

/** Newest version first. Each batch is a query of its own, so a slow reader holds no connection. */
export async function exportChangeReport(ctx: Context, query: Query<"downloadChangeReport">): Promise<Response> {
  const { format, excel, leaves, time_zone: timeZone, ...filters } = query;
  const { path, actor_contains: name, from, to } = filters;
  const app = filters.app === undefined ? undefined : await findApp(ctx, filters.app);
  await recordRead(ctx, {
    name: "changes.exported",
    target: { id: "changes", name: "Change report" },
    app,
    details: {
      format,
      // People search for a leaked key, which must not put the key into the log.
      path: path ? scrub(path) : null,
      actor_contains: name ? scrub(name) : null,
      from: from?.toISOString() ?? null,
      to: to?.toISOString() ?? null,
    },
  });
  if (path) await indexLeaves(ctx);
  const clock = format === "csv" && timeZone ? spreadsheetClock(timeZone) : undefined;
  const header = REPORT_COLUMNS.map((column) => (clock && column === "time" ? `time (${timeZone})` : column));

  async function* pieces(): AsyncGenerator<string, void> {
    if (format === "csv") yield (excel === "true" ? "\uFEFF" : "") + csvLine(header);
    for (let before: Place | undefined; ;) {
      const rows = await readActivityRows(ctx, { ...filters, stream: "config" }, { before, limit: VERSIONS_PER_QUERY });
      for await (const { row, changes, risks } of withChanges(ctx, rows)) {
        const version = {
          time: clock?.format(row.createdAt) ?? row.createdAt.toISOString(),
          app: row.app,
          version: row.version,
          operation: row.operation,
          actor: actorLabel(row.actor),
          requester: row.requester && actorLabel(row.requester),
          approvers: row.approvers.map(actorLabel),
          message: row.summary,
          risks: visibleRisks(parseRisks(risks), ctx.principal),
        };
        const search = { changes, appFormat: row.appFormat, path, looksInside: leaves === "true" };
        const lines = await runTask(ctx, "reportLines", { ...search, version, format });
        if (lines) yield lines;
      }
      if (rows.length < VERSIONS_PER_QUERY) return;
      before = rows.at(-1);
    }
  }
  return download(pieces(), {
    type: MEDIA_TYPES[format],
    fileName: `change-report-${dateStamp(ctx.now())}.${format}`,
  });
}
