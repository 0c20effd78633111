-- AlterTable
ALTER TABLE "change_requests" ADD COLUMN     "resubmitted_from" UUID;

-- AlterTable
ALTER TABLE "contents" ADD COLUMN     "risks" TEXT NOT NULL DEFAULT '[]';

-- AlterTable
ALTER TABLE "users" ADD COLUMN     "wants_email" BOOLEAN NOT NULL DEFAULT true;

-- CreateTable
CREATE TABLE "comments" (
    "id" UUID NOT NULL,
    "request_id" UUID NOT NULL,
    "actor" JSONB NOT NULL,
    "text" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "comments_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "notifications" (
    "id" UUID NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "user_id" UUID NOT NULL,
    "topic" TEXT NOT NULL,
    "text" TEXT NOT NULL,
    "path" TEXT NOT NULL,
    "is_read" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "notifications_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "webhooks" (
    "id" UUID NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "topics" TEXT[],
    "host" TEXT NOT NULL,
    "sealed" BYTEA NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "webhooks_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "dispatches" (
    "id" UUID NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "webhook_id" UUID,
    "recipient" TEXT NOT NULL,
    "message" JSONB NOT NULL,
    "status" TEXT NOT NULL DEFAULT 'pending',
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "result" TEXT,
    "due_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "dispatches_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "comments_request_id_idx" ON "comments"("request_id");

-- CreateIndex
CREATE INDEX "notifications_user_id_created_at_serial_idx" ON "notifications"("user_id", "created_at", "serial");

-- CreateIndex
CREATE INDEX "webhooks_tenant_id_idx" ON "webhooks"("tenant_id");

-- CreateIndex
CREATE INDEX "dispatches_due_at_idx" ON "dispatches"("due_at");

-- CreateIndex
CREATE INDEX "dispatches_tenant_id_created_at_serial_idx" ON "dispatches"("tenant_id", "created_at", "serial");

-- CreateIndex
CREATE UNIQUE INDEX "change_requests_resubmitted_from_key" ON "change_requests"("resubmitted_from");

-- AddForeignKey
ALTER TABLE "comments" ADD CONSTRAINT "comments_request_id_fkey" FOREIGN KEY ("request_id") REFERENCES "change_requests"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

CREATE TRIGGER immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON "comments" EXECUTE FUNCTION refuse_change();
CREATE TRIGGER signal AFTER INSERT ON "dispatches" FOR EACH ROW EXECUTE FUNCTION signal_change('dispatch', 'status');
