-- CreateTable
CREATE TABLE "activity_counts" (
    "tenant_id" UUID NOT NULL,
    "start" TIMESTAMPTZ(3) NOT NULL,
    "app_id" UUID NOT NULL,
    "stream" TEXT NOT NULL,
    "status" TEXT NOT NULL,
    "count" INTEGER NOT NULL,

    CONSTRAINT "activity_counts_pkey" PRIMARY KEY ("tenant_id","start","app_id","stream","status")
);

-- Whoever adds activity holds its app's lock, so no two transactions wait for one row here.
CREATE FUNCTION count_activity() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO activity_counts VALUES (NEW.tenant_id, date_bin('15 minutes', NEW.created_at, 'epoch'), NEW.app_id, NEW.stream, NEW.status, 1)
  ON CONFLICT ON CONSTRAINT activity_counts_pkey DO UPDATE SET count = activity_counts.count + 1;
  RETURN NULL;
END $$;

CREATE TRIGGER count AFTER INSERT ON "activity" FOR EACH ROW EXECUTE FUNCTION count_activity();

INSERT INTO activity_counts
SELECT tenant_id, date_bin('15 minutes', created_at, 'epoch'), app_id, stream, status, count(*) FROM activity GROUP BY 1, 2, 3, 4, 5;
