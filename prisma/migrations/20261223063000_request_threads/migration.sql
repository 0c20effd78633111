ALTER TABLE "change_requests"
  ADD COLUMN "number" INTEGER,
  ADD COLUMN "revision" INTEGER NOT NULL DEFAULT 1,
  ADD COLUMN "continuation" TEXT,
  ADD COLUMN "follow_live" BOOLEAN NOT NULL DEFAULT false,
  ADD COLUMN "changes_asked_by" TEXT[] DEFAULT ARRAY[]::TEXT[],
  ADD COLUMN "waiting_since" TIMESTAMPTZ(3),
  ADD COLUMN "overtaken_by" INTEGER;

ALTER TABLE "comments" ADD COLUMN "path" TEXT, ADD COLUMN "kind" TEXT NOT NULL DEFAULT 'comment';

ALTER TABLE "versions" ADD COLUMN "undone_version" INTEGER;

DROP TRIGGER decided_once ON "change_requests";

-- Threads are numbered in the order of their first requests. Nobody is told now of what was overtaken long ago.
WITH RECURSIVE thread AS (
  SELECT id, row_number() OVER (PARTITION BY tenant_id ORDER BY created_at, serial) AS number, 1 AS revision
  FROM change_requests WHERE resubmitted_from IS NULL
  UNION ALL
  SELECT later.id, thread.number, thread.revision + 1 FROM change_requests later JOIN thread ON later.resubmitted_from = thread.id
)
UPDATE change_requests r SET
  number = thread.number,
  revision = thread.revision,
  continuation = CASE WHEN thread.revision > 1 THEN 'resubmit' END,
  waiting_since = r.created_at,
  overtaken_by = nullif(apps.live_version, r.base_version)
FROM thread, apps WHERE thread.id = r.id AND apps.id = r.app_id;

ALTER TABLE "change_requests" ALTER COLUMN "number" SET NOT NULL, ALTER COLUMN "waiting_since" SET NOT NULL;

CREATE UNIQUE INDEX "change_requests_tenant_id_number_revision_key" ON "change_requests"("tenant_id", "number", "revision");

ALTER TABLE "change_requests" ADD CONSTRAINT "change_requests_resubmitted_from_fkey"
  FOREIGN KEY ("resubmitted_from") REFERENCES "change_requests"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

CREATE INDEX "change_requests_to_follow_up" ON "change_requests"("app_id")
  WHERE status = 'pending' OR (status = 'stale' AND follow_live AND overtaken_by IS NULL);

CREATE INDEX "versions_reversals" ON "versions"("app_id", "number") WHERE operation IN ('rollback', 'undo');

-- A request is decided once, and what it proposes never changes.
CREATE TRIGGER decided_once BEFORE UPDATE ON "change_requests" FOR EACH ROW
  WHEN (
    CASE WHEN OLD.status = 'pending'
      THEN to_jsonb(OLD) - '{status,reason,applied_version,changes_asked_by,waiting_since,overtaken_by}'::text[]
        <> to_jsonb(NEW) - '{status,reason,applied_version,changes_asked_by,waiting_since,overtaken_by}'::text[]
      ELSE to_jsonb(OLD) - 'overtaken_by' <> to_jsonb(NEW) - 'overtaken_by'
    END
  )
  EXECUTE FUNCTION refuse_change();

-- Whatever changes is an event, so this one trigger wakes the open consoles, and the work that follows a new version.
CREATE FUNCTION signal_news() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_notify('gatebook', 'news:' || NEW.tenant_id);
  IF NEW.target_type = 'config' AND EXISTS (SELECT 1 FROM change_requests WHERE app_id = NEW.app_id AND status = 'pending') THEN
    PERFORM pg_notify('gatebook', 'requests:overtaken');
  END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER signal AFTER INSERT ON "audit_events" FOR EACH ROW
  WHEN (NEW.target_type = 'config' OR split_part(NEW.event_name, '.', 1) IN ('change_request', 'gateway'))
  EXECUTE FUNCTION signal_news();
