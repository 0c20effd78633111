ALTER TABLE "apps" ADD COLUMN "rollout" JSONB, ADD COLUMN "stable_version" INTEGER;

CREATE INDEX "apps_rolling_out" ON "apps"("id") WHERE stable_version IS NOT NULL;

ALTER TABLE "gateways" ADD COLUMN "takes_part" BOOLEAN NOT NULL DEFAULT false;

CREATE TABLE "rollouts" (
  "app_id" UUID NOT NULL,
  "version" INTEGER NOT NULL,
  "state" TEXT NOT NULL DEFAULT 'running',
  "reason" TEXT,
  "wave" INTEGER NOT NULL DEFAULT 1,
  "wave_opened_at" TIMESTAMPTZ(3) NOT NULL,
  "are_errors_accepted" BOOLEAN NOT NULL DEFAULT false,
  "watched_since" TIMESTAMPTZ(3) NOT NULL,
  "watched_at" TIMESTAMPTZ(3) NOT NULL,
  "done_at" TIMESTAMPTZ(3),
  CONSTRAINT "rollouts_pkey" PRIMARY KEY ("app_id", "version"),
  CONSTRAINT "rollouts_app_id_fkey" FOREIGN KEY ("app_id") REFERENCES "apps"("id") ON DELETE RESTRICT ON UPDATE CASCADE
);

CREATE TABLE "admissions" (
  "app_id" UUID NOT NULL,
  "version" INTEGER NOT NULL,
  "gateway" TEXT NOT NULL,
  "wave" INTEGER NOT NULL,
  "is_excused" BOOLEAN NOT NULL,
  "created_at" TIMESTAMPTZ(3) NOT NULL,
  CONSTRAINT "admissions_pkey" PRIMARY KEY ("app_id", "version", "gateway"),
  CONSTRAINT "admissions_app_id_fkey" FOREIGN KEY ("app_id") REFERENCES "apps"("id") ON DELETE RESTRICT ON UPDATE CASCADE
);

CREATE TRIGGER signal AFTER UPDATE OF "wave", "state" ON "rollouts" FOR EACH ROW EXECUTE FUNCTION signal_change('app', 'app_id');

DROP TRIGGER signal ON "audit_events";
CREATE TRIGGER signal AFTER INSERT ON "audit_events" FOR EACH ROW
  WHEN (NEW.target_type = 'config' OR split_part(NEW.event_name, '.', 1) IN ('change_request', 'gateway', 'rollout'))
  EXECUTE FUNCTION signal_news();
