-- What stays in Postgres of the request logs that ClickHouse holds. These tables are empty without it.

-- One row for each request, by which a duplicate is known. `digest` is of its app and its id.
CREATE TABLE logs.request_keys (
  ts timestamptz(3) NOT NULL,
  digest bigint NOT NULL,
  tenant_id uuid NOT NULL,
  PRIMARY KEY (ts, digest)
) PARTITION BY RANGE (ts);

-- A row in ClickHouse counts only if its writer is here, and its number is at most `last_entry`.
-- `moving_day` is set while that day's rows are being copied, and Postgres still answers for them.
CREATE TABLE logs.writers (
  tenant_id uuid NOT NULL,
  id bigint NOT NULL,
  last_entry bigint NOT NULL,
  last_day date NOT NULL,
  moving_day date,
  PRIMARY KEY (tenant_id, id)
);

-- The numbers that ClickHouse has of each day, so that nothing is decided on its word alone. `written_at` is null once
-- an operator has accepted that they may be lost.
CREATE TABLE logs.days (
  day date NOT NULL,
  tenant_id uuid NOT NULL,
  first_entry bigint NOT NULL,
  last_entry bigint NOT NULL,
  written_at timestamptz,
  PRIMARY KEY (day, tenant_id)
);

-- The id of the table that a server last started on, in at most one row.
CREATE TABLE logs.clickhouse_table (
  is_only boolean PRIMARY KEY DEFAULT true CHECK (is_only),
  id text NOT NULL
);

CREATE INDEX ON logs.minutes (app_id);
