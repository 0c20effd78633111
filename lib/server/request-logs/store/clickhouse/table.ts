import { FIELD_NAMES, LOG_FIELDS, type FieldName } from "@/lib/domain/logs/fields";
import type { ClickHouse, ClickHouseOptions } from "@/lib/server/platform/clickhouse/connection";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import type { NumberedRow } from "@/lib/server/request-logs/store/log-store";
import type { ShownColumns } from "@/lib/server/request-logs/store/shown-columns";

const { sql, raw } = Prisma;

const FEW_VALUES = "LowCardinality(String)";
const FEW_OR_NONE = "LowCardinality(Nullable(String))";
const FIELD_TYPES = { text: "Nullable(String)", number: "Nullable(Float64)", boolean: "Bool", time: "Int64" };
const NARROWER: Partial<Record<FieldName, string>> = {
  unique_id: "String",
  environment: FEW_VALUES,
  status: FEW_VALUES,
  log_type: FEW_VALUES,
  model: FEW_OR_NONE,
  provider_id: FEW_OR_NONE,
};

export const SHOWN_COLUMNS: Record<keyof ShownColumns, string> = {
  input_start: "UInt32",
  input_length: "UInt32",
  output_start: "UInt32",
  output_length: "UInt32",
  foundation_model: FEW_OR_NONE,
  customer_email: FIELD_TYPES.text,
  routing_time: FIELD_TYPES.number,
  used_custom_credential: "Bool",
};

/** Tables that exist are not altered, so a change here needs a migration of its own. */
const COLUMNS = Object.entries({
  tenant_id: FEW_VALUES,
  app_id: FEW_VALUES,
  writer: "Int64",
  entry: "Int64",
  time: "Int64",
  ...Object.fromEntries(FIELD_NAMES.map((name) => [name, NARROWER[name] ?? FIELD_TYPES[LOG_FIELDS[name].type]])),
  ...SHOWN_COLUMNS,
  action: FEW_VALUES,
  policy_hash: FEW_VALUES,
  intent_hash: "String",
  metadata: "Map(String, String)",
  record: "String",
});

/**
 * Unless `precise_float_parsing` covers it, ClickHouse reads a double to within a last digit, and a row would then not
 * verify. Its JSON functions are exact, so doubles travel as the text of a JSON list.
 */
const DOUBLES = COLUMNS.flatMap(([name, type]) => (type === FIELD_TYPES.number ? [name] : []));
const OTHERS = COLUMNS.flatMap(([name]) => (DOUBLES.includes(name) ? [] : [name]));

/** With an exponent, because a long whole number would be refused. */
export function exactDoubles(values: (number | null)[]): string {
  return `[${values.map((value) => value?.toExponential() ?? "null").join()}]`;
}

export const SENT_COLUMNS: [string, ...string[]] = ["doubles", ...OTHERS];

export function toSentRow(tenantId: string, writer: number, row: NumberedRow): object {
  const own: Record<string, unknown> = { tenant_id: tenantId, writer, ...row.shown };
  const read = (name: string): unknown => own[name] ?? row[name] ?? row.fields[name] ?? null;
  const sent: Record<string, unknown> = { doubles: exactDoubles(DOUBLES.map(read) as (number | null)[]) };
  for (const name of OTHERS) if (read(name) !== null) sent[name] = read(name);
  return sent;
}

export const tableName = ({ database }: ClickHouseOptions): string => `\`${database}\`.request_logs`;

export const onCluster = ({ cluster }: ClickHouseOptions): string => (cluster ? `ON CLUSTER \`${cluster}\`` : "");

/** ClickHouse Cloud makes this a shared table by itself, and keeps it where there is nothing to flush. */
export function createTableSql(options: ClickHouseOptions, isCloud: boolean): string {
  const columns = COLUMNS.map(([name, type]) => {
    const place = DOUBLES.indexOf(name) + 1;
    const source = place > 0 ? `DEFAULT JSONExtract(doubles, ${place}, '${type}')` : "";
    return `${name} ${type} ${source} CODEC(${type === "Int64" ? "Delta, " : ""}ZSTD(1))`;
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
