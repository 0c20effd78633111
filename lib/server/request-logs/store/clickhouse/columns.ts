import { FIELD_NAMES, LOG_FIELDS, type FieldName } from "@/lib/domain/logs/fields";
import type { Derived } from "@/lib/server/request-logs/store/log-row";
import type { ShownColumns } from "@/lib/server/request-logs/store/shown-columns";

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
export const COLUMNS = Object.entries({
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
  metadata: `Map(${FEW_VALUES}, String)`,
  record: "String",
});

/**
 * Unless `precise_float_parsing` covers it, ClickHouse reads a double to within a last digit, and a row would then not
 * verify. Its JSON functions are exact, so doubles travel as the text of a JSON list.
 */
export const DOUBLES = COLUMNS.flatMap(([name, type]) => (type === FIELD_TYPES.number ? [name] : []));
const OTHERS = COLUMNS.flatMap(([name]) => (DOUBLES.includes(name) ? [] : [name]));
const DERIVED = OTHERS.filter((name) => !["tenant_id", "app_id", "writer", "entry", "policy_hash"].includes(name));

/** With an exponent, because a long whole number would be refused. */
export function exactDoubles(values: (number | null)[]): string {
  return `[${values.map((value) => value?.toExponential() ?? "null").join()}]`;
}

export const SENT_COLUMNS = ["doubles", ...OTHERS];

/** The end of the row's line of JSON. Its start has the tenant, the app, the writer, the number and the policy's hash. */
export function encodeForClickHouse(row: Derived, shown: ShownColumns): Buffer {
  const read = (name: string): unknown => shown[name as keyof ShownColumns] ?? row[name] ?? row.fields[name] ?? null;
  const sent: Record<string, unknown> = { doubles: exactDoubles(DOUBLES.map(read) as (number | null)[]) };
  for (const name of DERIVED) if (read(name) !== null) sent[name] = read(name);
  return Buffer.from(`${JSON.stringify(sent).slice(1)}\n`);
}
