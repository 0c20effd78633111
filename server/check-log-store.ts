import { OperatorError } from "@/lib/domain/operator-error";
import type { Services } from "@/lib/server/context";
import { ClickHouseFailure } from "@/lib/server/platform/clickhouse/connection";
import { log } from "@/lib/server/platform/log";
import {
  ensureTable,
  LogsMissing,
  recordServersTable,
  WrongSetting,
} from "@/lib/server/request-logs/store/clickhouse/set-up";
import { hasWriters } from "@/lib/server/request-logs/store/clickhouse/writers";

const WRONG_LOGIN = "ClickHouse does not accept the user and password in GATEBOOK_CLICKHOUSE_URL.";

/** What waiting will not mend, by the name of ClickHouse's error. */
const MISTAKES: Partial<Record<string, string>> = {
  AUTHENTICATION_FAILED: WRONG_LOGIN,
  REQUIRED_PASSWORD: WRONG_LOGIN,
  ACCESS_DENIED: "The user in GATEBOOK_CLICKHOUSE_URL may not create the table. Grant it ALL on its database.",
  READONLY: "The user in GATEBOOK_CLICKHOUSE_URL may only read.",
};

/** The error that tells an operator what to change, if this is one that they have caused. */
export function asMistake(error: unknown): OperatorError | undefined {
  if (error instanceof WrongSetting) return new OperatorError(error.message);
  const advice = error instanceof ClickHouseFailure && MISTAKES[error.refusedWith ?? ""];
  return advice ? new OperatorError(advice) : undefined;
}

/** A mistake in the settings stops the start. ClickHouse being away or lacking rows does not, because configs do not depend on it. */
export async function checkLogStore({ db, clickhouse }: Services): Promise<void> {
  if (!clickhouse) {
    if (await hasWriters(db))
      log.error("Request logs are kept in ClickHouse. Without GATEBOOK_CLICKHOUSE_URL their routes answer 503");
    return;
  }
  try {
    await ensureTable(clickhouse, db);
    await recordServersTable(clickhouse, db);
  } catch (error) {
    if (error instanceof LogsMissing) return log.error(error.message);
    const mistake = asMistake(error);
    if (mistake || !(error instanceof ClickHouseFailure)) throw mistake ?? error;
    log.warn(`Request logs answer 503 until ClickHouse answers over HTTP at ${clickhouse.options.url}`);
  }
}
