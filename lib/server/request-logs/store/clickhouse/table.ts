import type { ClickHouse, ClickHouseOptions } from "@/lib/server/platform/clickhouse/connection";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { COLUMNS, DOUBLES } from "./columns";

const { sql, raw } = Prisma;

export const tableName = ({ database }: ClickHouseOptions): string => `\`${database}\`.request_logs`;

export const onCluster = ({ cluster }: ClickHouseOptions): string => (cluster ? `ON CLUSTER \`${cluster}\`` : "");

/** ClickHouse Cloud makes this a shared table by itself, and keeps it where there is nothing to flush. */
export function createTableSql(options: ClickHouseOptions, isCloud: boolean): string {
  const columns = COLUMNS.map(([name, type]) => {
    const place = DOUBLES.indexOf(name) + 1;
    const source = place > 0 ? `DEFAULT JSONExtract(doubles, ${place}, '${type}')` : "";
    return `${name} ${type} ${source} CODEC(${name === "time" || name === "entry" ? "Delta, " : ""}ZSTD(1))`;
  });
  const flushing = ["fsync_after_insert", "fsync_part_directory", "min_rows_to_fsync_after_merge"];
  return `CREATE TABLE IF NOT EXISTS ${tableName(options)} ${onCluster(options)} (
      doubles String EPHEMERAL, ${columns.join(", ")},
      ts DateTime64(3, 'UTC') ALIAS fromUnixTimestamp64Milli(time, 'UTC'),
      INDEX entries entry TYPE minmax GRANULARITY 1
    ) ENGINE = ${options.cluster ? "ReplicatedMergeTree" : "MergeTree"}
    PARTITION BY toDate(fromUnixTimestamp64Milli(time, 'UTC')) ORDER BY (tenant_id, time, unique_id, entry)
    SETTINGS ${["index_granularity = 2048", ...(isCloud ? [] : flushing.map((name) => `${name} = 1`))].join(", ")}`;
}

/** Drops the partitions of the days before this one. On a cluster, the other replicas follow by themselves. */
export async function dropDaysBefore(clickhouse: ClickHouse, firstKept: string): Promise<void> {
  const table = raw(tableName(clickhouse.options));
  const days = await clickhouse.query<{ id: string }>(
    sql`SELECT DISTINCT _partition_id AS id FROM ${table} WHERE time < ${Date.parse(firstKept)} ORDER BY id`,
  );
  for (const { id } of days)
    // By default ClickHouse refuses to drop more than 50 GB at once.
    await clickhouse.command(
      sql`ALTER TABLE ${table} DROP PARTITION ID '${raw(id.replace(/\D/g, ""))}' SETTINGS max_partition_size_to_drop = 0`,
    );
}
