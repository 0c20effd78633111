-- AlterTable
ALTER TABLE "ledgers" ADD COLUMN     "pruned_size" BIGINT NOT NULL DEFAULT 0;

-- CreateIndex
CREATE INDEX "versions_app_id_created_at_idx" ON "versions"("app_id", "created_at");

INSERT INTO "ledgers" ("tenant_id", "name", "last_time") SELECT "id", 'requests', "created_at" FROM "tenants" ON CONFLICT DO NOTHING;

CREATE SCHEMA logs;

-- `record` is the request. The columns before it are copies, for filters, charts and the row's leaf.
CREATE TABLE logs.requests (
  tenant_id uuid NOT NULL,
  app_id uuid NOT NULL,
  entry bigint NOT NULL,
  ts timestamptz(3) NOT NULL,
  cost float8,
  latency float8,
  total_request_tokens float8,
  config_version int,
  status_code int,
  blocked boolean NOT NULL,
  unique_id text COLLATE "C" NOT NULL,
  environment text NOT NULL,
  status text NOT NULL,
  model text,
  provider_id text,
  action text NOT NULL,
  error_message text,
  policy_hash text NOT NULL,
  intent_hash text NOT NULL,
  fields jsonb NOT NULL,
  metadata jsonb NOT NULL,
  record text NOT NULL,
  PRIMARY KEY (app_id, ts, unique_id)
) PARTITION BY RANGE (ts);

CREATE INDEX ON logs.requests (tenant_id, ts, unique_id, entry);
CREATE INDEX ON logs.requests (tenant_id, entry);
CREATE INDEX ON logs.requests (app_id, config_version, ts);
CREATE TRIGGER immutable BEFORE UPDATE OR DELETE ON logs.requests FOR EACH ROW EXECUTE FUNCTION refuse_change();
