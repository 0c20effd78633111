import { plural } from "@/lib/client/wording";
import { OperatorError } from "@/lib/domain/operator-error";
import { ClickHouseFailure } from "@/lib/server/platform/clickhouse/connection";
import { log } from "@/lib/server/platform/log";
import { readSettings } from "@/lib/server/platform/settings";
import { moveLogs, type MoveProgress } from "@/lib/server/request-logs/move-logs";
import { asMistake } from "@/server/check-log-store";
import { withExistingInstance } from "@/server/instance";

const QUIET_MS = 5000;

const LINES: Record<MoveProgress["state"], (rows: number) => string> = {
  copying: (rows) => `copied ${plural(rows, "request")} so far`,
  waiting: () => "waiting for a backup, a verification or a long query to end",
  moved: (rows) => `moved ${plural(rows, "request")}`,
};

async function report(steps: AsyncIterable<MoveProgress>): Promise<void> {
  let [total, lastLineAt] = [0, Date.now()];
  for await (const { day, rows, state } of steps) {
    if (state === "moved") total += rows;
    if (state === "moved" ? rows === 0 : Date.now() - lastLineAt < QUIET_MS) continue;
    console.log(`${day}: ${LINES[state](rows)}`);
    lastLineAt = Date.now();
  }
  console.log(`Moved ${plural(total, "request")}. All request logs are in ClickHouse.`);
}

export async function moveLogsCommand(): Promise<void> {
  const settings = readSettings(process.env);
  if (!settings.clickhouse)
    throw new OperatorError("Set GATEBOOK_CLICKHOUSE_URL, here and on every server, before moving the logs.");
  log.level = "error";
  await withExistingInstance(settings, async ({ services: { clickhouse, db } }) => {
    if (clickhouse) await report(moveLogs(clickhouse, db));
  }).catch((error: unknown) => {
    if (!(error instanceof ClickHouseFailure)) throw error;
    throw (
      asMistake(error) ?? new OperatorError(`${error.message} Nothing is lost, and the next run goes on from here.`)
    );
  });
}
