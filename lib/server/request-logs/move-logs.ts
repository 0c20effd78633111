import { setTimeout as sleep } from "node:timers/promises";
import type { ClickHouse } from "@/lib/server/platform/clickhouse/connection";
import type { Database } from "@/lib/server/platform/db/database";
import { outageOf } from "@/lib/server/platform/db/outages";
import { copyDay, finishDay } from "./store/clickhouse/move-day";
import { assertServersTable, ensureTable } from "./store/clickhouse/set-up";
import { partitionDays } from "./store/partitions";

/** `rows` is how many of that day this run has copied. It waits while a backup, a verification or a long query reads the logs. */
export type MoveProgress = { day: string; rows: number; state: "copying" | "waiting" | "moved" };

const RETRY_MS = 2000;

/** Moves the requests that Postgres holds to ClickHouse, newest day first, because those are read most. */
export async function* moveLogs(clickhouse: ClickHouse, db: Database): AsyncGenerator<MoveProgress, void> {
  await assertServersTable(clickhouse, db);
  await ensureTable(clickhouse, db);
  for (const day of (await partitionDays(db, "requests")).reverse()) {
    let rows = 0;
    for (let isFinished = false; !isFinished;) {
      try {
        for await (const count of copyDay(clickhouse, db, day)) yield { day, rows: (rows += count), state: "copying" };
        isFinished = await finishDay(clickhouse, db, day);
      } catch (error) {
        if (outageOf(error) !== "locked") throw error;
        yield { day, rows, state: "waiting" };
        await sleep(RETRY_MS);
      }
    }
    yield { day, rows, state: "moved" };
  }
}
