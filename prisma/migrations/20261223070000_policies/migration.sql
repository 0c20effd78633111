CREATE TABLE "policies" (
  "tenant_id" UUID NOT NULL,
  "name" TEXT NOT NULL,
  "expression" TEXT NOT NULL,
  "effect" TEXT NOT NULL,
  "message" TEXT NOT NULL,
  "approvals" INTEGER NOT NULL,
  "emails" TEXT[],
  "groups" TEXT[],
  "template" JSONB,
  "updated_at" TIMESTAMPTZ(3) NOT NULL,
  CONSTRAINT "policies_pkey" PRIMARY KEY ("tenant_id", "name"),
  CONSTRAINT "policies_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE RESTRICT ON UPDATE CASCADE
);

ALTER TABLE "apps" ADD COLUMN "environment" TEXT NOT NULL DEFAULT '', ADD COLUMN "policy_set" TEXT;

ALTER TABLE "versions" ADD COLUMN "policies" JSONB, ADD COLUMN "override_reason" TEXT;

ALTER TABLE "change_requests"
  ADD COLUMN "via" TEXT NOT NULL DEFAULT 'request',
  ADD COLUMN "apply_at" TIMESTAMPTZ(3),
  ADD COLUMN "revert_at" TIMESTAMPTZ(3),
  ADD COLUMN "is_revert_settled" BOOLEAN NOT NULL DEFAULT false,
  ADD COLUMN "reverted_version" INTEGER,
  ADD COLUMN "revert_problem" TEXT,
  ADD COLUMN "promotion" JSONB;

-- The type is made anew, because a value that is added to it could not be used in the one transaction of a restore.
DROP TRIGGER decided_once ON "change_requests";
DROP INDEX "change_requests_to_follow_up";
ALTER TABLE "change_requests" DROP CONSTRAINT "applied_when_approved", ALTER COLUMN "status" DROP DEFAULT;
ALTER TYPE "request_status" RENAME TO "former_request_status";
CREATE TYPE "request_status" AS ENUM ('pending', 'approved', 'rejected', 'failed', 'stale', 'withdrawn', 'scheduled');
ALTER TABLE "change_requests"
  ALTER COLUMN "status" TYPE "request_status" USING "status"::text::"request_status",
  ALTER COLUMN "status" SET DEFAULT 'pending';
DROP TYPE "former_request_status";
ALTER TABLE "change_requests" ADD CONSTRAINT "applied_when_approved" CHECK ((status = 'approved') = (applied_version IS NOT NULL));

CREATE INDEX "change_requests_to_follow_up" ON "change_requests"("app_id")
  WHERE status IN ('pending', 'scheduled') OR (status = 'stale' AND follow_live AND overtaken_by IS NULL);
CREATE INDEX "change_requests_to_apply" ON "change_requests"("apply_at") WHERE status = 'scheduled';
CREATE INDEX "change_requests_to_revert" ON "change_requests"("revert_at")
  WHERE status = 'approved' AND NOT is_revert_settled AND revert_at IS NOT NULL;

-- A request is decided once and reverted once, and what it proposes never changes.
CREATE FUNCTION guard_request() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  may_change text[] := CASE
    WHEN OLD.status = 'pending' THEN '{overtaken_by,status,reason,applied_version,changes_asked_by,waiting_since}'
    WHEN OLD.status = 'scheduled' AND NEW.status <> 'pending' THEN '{overtaken_by,status,reason,applied_version}'
    WHEN OLD.status = 'approved' AND NOT OLD.is_revert_settled THEN '{overtaken_by,is_revert_settled,reverted_version,revert_problem}'
    ELSE '{overtaken_by}'
  END;
BEGIN
  IF to_jsonb(OLD) - may_change <> to_jsonb(NEW) - may_change THEN
    RAISE EXCEPTION '% on % is refused: history is immutable', TG_OP, TG_TABLE_NAME USING ERRCODE = 'restrict_violation';
  END IF;
  RETURN NEW;
END $$;

CREATE TRIGGER decided_once BEFORE UPDATE ON "change_requests" FOR EACH ROW EXECUTE FUNCTION guard_request();

CREATE OR REPLACE FUNCTION signal_news() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_notify('gatebook', 'news:' || NEW.tenant_id);
  IF NEW.target_type = 'config' AND EXISTS (SELECT 1 FROM change_requests WHERE app_id = NEW.app_id AND status IN ('pending', 'scheduled')) THEN
    PERFORM pg_notify('gatebook', 'requests:overtaken');
  END IF;
  RETURN NULL;
END $$;
