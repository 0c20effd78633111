import { readSettings } from "@/lib/server/platform/settings";
import { forgetLastWrites } from "@/lib/server/request-logs/store/clickhouse/days";
import { withExistingInstance } from "@/server/instance";

export async function acceptLogLossCommand(): Promise<void> {
  await withExistingInstance(readSettings(process.env), ({ services }) => forgetLastWrites(services.db));
  console.log(
    "Gatebook now works with whatever ClickHouse has. The ledger is unchanged, so verify names a missing request until its day has expired.",
  );
}
