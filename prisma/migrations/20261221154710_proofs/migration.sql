-- AlterTable
ALTER TABLE "apps" ADD COLUMN     "resealed_at" TIMESTAMPTZ(3);

-- AlterTable
ALTER TABLE "audit_events" ADD COLUMN     "search_text" TEXT NOT NULL;

-- AlterTable
ALTER TABLE "ledgers" ADD COLUMN     "frontier" BYTEA NOT NULL DEFAULT '\x';

-- AlterTable
ALTER TABLE "version_states" ADD COLUMN     "content_hash" TEXT,
ALTER COLUMN "status" SET DEFAULT 'active';

-- AlterTable
ALTER TABLE "secrets" ADD COLUMN     "is_resealed" BOOLEAN NOT NULL DEFAULT false;

-- CreateTable
CREATE TABLE "tree_chunks" (
    "tenant_id" UUID NOT NULL,
    "ledger" TEXT NOT NULL,
    "position" BIGINT NOT NULL,
    "hashes" BYTEA NOT NULL,

    CONSTRAINT "tree_chunks_pkey" PRIMARY KEY ("tenant_id","ledger","position")
);

-- CreateIndex
CREATE INDEX "audit_events_tenant_id_event_time_sequence_idx" ON "audit_events"("tenant_id", "event_time", "sequence");

-- CreateIndex
CREATE INDEX "audit_events_tenant_id_event_name_sequence_idx" ON "audit_events"("tenant_id", "event_name", "sequence");

-- CreateIndex
CREATE INDEX "audit_events_tenant_id_event_type_sequence_idx" ON "audit_events"("tenant_id", "event_type", "sequence");

-- CreateIndex
CREATE INDEX "audit_events_tenant_id_action_sequence_idx" ON "audit_events"("tenant_id", "action", "sequence");

-- CreateIndex
CREATE INDEX "audit_events_tenant_id_outcome_sequence_idx" ON "audit_events"("tenant_id", "outcome", "sequence");

-- CreateIndex
CREATE INDEX "audit_events_tenant_id_initiator_id_sequence_idx" ON "audit_events"("tenant_id", "initiator_id", "sequence");

-- CreateIndex
CREATE INDEX "audit_events_tenant_id_initiator_type_sequence_idx" ON "audit_events"("tenant_id", "initiator_type", "sequence");

-- CreateIndex
CREATE INDEX "audit_events_tenant_id_target_id_sequence_idx" ON "audit_events"("tenant_id", "target_id", "sequence");

-- CreateIndex
CREATE INDEX "audit_events_tenant_id_target_type_sequence_idx" ON "audit_events"("tenant_id", "target_type", "sequence");

-- CreateIndex
CREATE INDEX "audit_events_tenant_id_app_id_sequence_idx" ON "audit_events"("tenant_id", "app_id", "sequence");

-- CreateIndex
CREATE INDEX "audit_events_tenant_id_request_method_sequence_idx" ON "audit_events"("tenant_id", "request_method", "sequence");

-- CreateIndex
CREATE INDEX "audit_events_tenant_id_request_ip_sequence_idx" ON "audit_events"("tenant_id", "request_ip", "sequence");

-- CreateIndex
CREATE INDEX "audit_events_tags_idx" ON "audit_events" USING GIN ("tags");

CREATE EXTENSION IF NOT EXISTS pg_trgm;

-- Prisma would take these two for drift if they were not partial.
CREATE INDEX "audit_events_search" ON "audit_events" USING gin ("search_text" gin_trgm_ops) WHERE "search_text" IS NOT NULL;
CREATE INDEX "audit_events_path_prefix" ON "audit_events" ("tenant_id", "request_path" text_pattern_ops, "sequence")
  WHERE "request_path" IS NOT NULL;

-- Hashes do not compress, and uncompressed a single one can be read without the rest of its chunk.
ALTER TABLE "tree_chunks" ALTER COLUMN "hashes" SET STORAGE EXTERNAL;
CREATE TRIGGER immutable BEFORE UPDATE OR TRUNCATE ON "tree_chunks" EXECUTE FUNCTION refuse_change();
CREATE TRIGGER permanent BEFORE DELETE ON "tree_chunks" FOR EACH ROW WHEN (OLD.ledger = 'audit') EXECUTE FUNCTION refuse_change();

-- Resealing is the one change to a stored content. Any other that used this door would fail verification.
DROP TRIGGER immutable ON "contents";
CREATE TRIGGER permanent BEFORE DELETE OR TRUNCATE ON "contents" EXECUTE FUNCTION refuse_change();
CREATE TRIGGER immutable BEFORE UPDATE ON "contents"
  WHEN (current_setting('gatebook.resealing', true) IS DISTINCT FROM 'on') EXECUTE FUNCTION refuse_change();
