-- What stays in Postgres of the request logs that ClickHouse holds. Both tables are empty without it.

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

CREATE INDEX ON logs.minutes (app_id);
