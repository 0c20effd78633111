-- Running totals of logs.requests, so that a chart of a day reads 1,440 rows an app, however many requests there were.
CREATE TABLE logs.minutes (
  tenant_id uuid NOT NULL,
  ts timestamptz(3) NOT NULL,
  app_id uuid NOT NULL,
  environment text NOT NULL,
  requests bigint NOT NULL,
  errors bigint NOT NULL,
  blocks bigint NOT NULL,
  timed bigint NOT NULL,
  latency float8 NOT NULL,
  cost float8 NOT NULL,
  PRIMARY KEY (tenant_id, ts, app_id, environment)
);

INSERT INTO logs.minutes
SELECT tenant_id, date_trunc('minute', ts), app_id, environment, count(*), count(*) FILTER (WHERE status = 'failed' AND NOT blocked),
  count(*) FILTER (WHERE blocked), count(latency), coalesce(sum(latency), 0), coalesce(sum(cost), 0)
FROM logs.requests GROUP BY 1, 2, 3, 4;
