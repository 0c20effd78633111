import { randomBytes } from "node:crypto";
import { clickHouseAddress } from "@/lib/server/platform/clickhouse/address";
import { ClickHouse } from "@/lib/server/platform/clickhouse/connection";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { logsOf } from "@/lib/server/request-logs/store/choose-store";
import { tableName } from "@/lib/server/request-logs/store/clickhouse/table";
import { tamper } from "./postgres";

export const isOnClickHouse = process.env.GATEBOOK_TEST_LOG_STORE === "clickhouse";

export const connectTo = (url) => new ClickHouse(clickHouseAddress.parse(url));

/** The address of a database that does not exist yet, which Gatebook creates and `drop` removes. */
export function newClickHouseDatabase() {
  const name = `gatebook_test_${randomBytes(4).toString("hex")}`;
  const url = Object.assign(new URL(process.env.GATEBOOK_TEST_CLICKHOUSE_URL), { pathname: name }).href;
  async function drop() {
    const clickhouse = connectTo(url);
    await clickhouse.command(Prisma.raw(`DROP DATABASE IF EXISTS ${name} SYNC`));
    await clickhouse.close();
  }
  return { url, drop };
}

/** The tenant's requests from this number on, with every column, from whichever store has them. */
export const storedRows = (ctx, first = 1) => logsOf(ctx).whole({ tenantId: ctx.tenantId }, first, 1e9);

/** Changes stored requests as the owner of their store can. Without `assignments` it removes them. */
export function tamperWithLogs({ clickhouse }, pool, condition, assignments) {
  if (!clickhouse) {
    const change = assignments ? `UPDATE logs.requests SET ${assignments}` : "DELETE FROM logs.requests";
    return tamper(pool, ["logs.requests"], `${change} WHERE ${condition}`);
  }
  const change = `${assignments ? `UPDATE ${assignments}` : "DELETE"} WHERE ${condition}`;
  return clickhouse.command(
    Prisma.raw(`ALTER TABLE ${tableName(clickhouse.options)} ${change} SETTINGS mutations_sync = 2`),
  );
}
