-- AlterTable
ALTER TABLE "gateways" ADD COLUMN     "failed_version" INTEGER,
ADD COLUMN     "reason" TEXT,
ADD COLUMN     "retry_id" UUID,
ADD COLUMN     "trouble" TEXT,
ADD COLUMN     "trying_version" INTEGER,
ADD COLUMN     "verified" BOOLEAN NOT NULL DEFAULT false;

-- AlterTable
ALTER TABLE "secrets" ADD COLUMN     "is_number" BOOLEAN NOT NULL DEFAULT false;

-- CreateTable
CREATE TABLE "delivery_failures" (
    "app_id" UUID NOT NULL,
    "version" INTEGER NOT NULL,
    "gateway" TEXT NOT NULL,
    "outcome" TEXT NOT NULL,
    "reason" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "delivery_failures_pkey" PRIMARY KEY ("app_id","version","gateway")
);

-- AddForeignKey
ALTER TABLE "delivery_failures" ADD CONSTRAINT "delivery_failures_app_id_fkey" FOREIGN KEY ("app_id") REFERENCES "apps"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- Running totals of the production requests, by which a change is judged before it is approved.
CREATE TABLE logs.model_minutes (
  app_id uuid NOT NULL,
  ts timestamptz(3) NOT NULL,
  model text COLLATE "C" NOT NULL,
  provider text COLLATE "C" NOT NULL,
  requests bigint NOT NULL,
  tokens bigint NOT NULL,
  PRIMARY KEY (app_id, ts, model, provider)
);

CREATE TABLE logs.model_callers (
  app_id uuid NOT NULL,
  model text COLLATE "C" NOT NULL,
  provider text COLLATE "C" NOT NULL,
  caller bytea NOT NULL,
  last_seen timestamptz(3) NOT NULL,
  PRIMARY KEY (app_id, model, provider, caller)
);

-- Stored LiteLLM logs have the name that was asked for as their routing group.
WITH usage AS MATERIALIZED (
  SELECT app_id, date_trunc('minute', ts) AS ts, coalesce(total_request_tokens, 0) AS tokens,
    left(coalesce(CASE WHEN apps.format IN ('litellm', 'generic') THEN record::json #>> '{routing,group_id}' END, model, ''), 200) AS model,
    left(coalesce(provider_id, ''), 200) AS provider,
    coalesce(nullif(concat_ws(' ', nullif(metadata ->> 'user_api_key_hash', ''), nullif(metadata ->> 'user_api_key_alias', ''),
      nullif(fields ->> 'customer_identifier', ''), nullif(metadata ->> 'user_email', '')), ''), metadata ->> 'client_ip', '') AS caller
  FROM logs.requests JOIN apps ON apps.id = app_id WHERE environment = 'prod' AND ts >= now() - interval '7 days'
), by_model AS (
  INSERT INTO logs.model_minutes SELECT app_id, ts, model, provider, count(*), sum(tokens) FROM usage GROUP BY 1, 2, 3, 4
)
INSERT INTO logs.model_callers
SELECT app_id, model, provider, sha256(convert_to(caller, 'UTF8')), max(ts) FROM usage WHERE caller <> '' GROUP BY 1, 2, 3, 4;
