-- CreateEnum
CREATE TYPE "role" AS ENUM ('admin', 'approver', 'auditor', 'member');

-- CreateEnum
CREATE TYPE "lifecycle_status" AS ENUM ('active', 'inactive', 'revoked');

-- CreateEnum
CREATE TYPE "request_status" AS ENUM ('pending', 'approved', 'rejected', 'failed', 'stale', 'withdrawn');

-- CreateEnum
CREATE TYPE "session_kind" AS ENUM ('browser', 'token');

-- CreateTable
CREATE TABLE "keyring" (
    "id" TEXT NOT NULL,
    "purpose" TEXT NOT NULL,
    "wrapped" BYTEA NOT NULL,

    CONSTRAINT "keyring_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "setup_links" (
    "token_hash" TEXT NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "setup_links_pkey" PRIMARY KEY ("token_hash")
);

-- CreateTable
CREATE TABLE "tenants" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "handle" TEXT NOT NULL,
    "is_sample" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "tenants_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "users" (
    "id" UUID NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "email" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "role" "role" NOT NULL,
    "disabled" BOOLEAN NOT NULL DEFAULT false,
    "password_hash" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "users_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "invitations" (
    "user_id" UUID NOT NULL,
    "token_hash" TEXT NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "invitations_pkey" PRIMARY KEY ("user_id")
);

-- CreateTable
CREATE TABLE "sessions" (
    "id" UUID NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "user_id" UUID NOT NULL,
    "kind" "session_kind" NOT NULL,
    "name" TEXT NOT NULL,
    "address" TEXT,
    "token_hash" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "last_used_at" TIMESTAMPTZ(3),
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sessions_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "api_keys" (
    "id" UUID NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "app_id" UUID,
    "creator_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "scopes" TEXT[],
    "token_hash" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "last_used_at" TIMESTAMPTZ(3),
    "expires_at" TIMESTAMPTZ(3),
    "revoked_at" TIMESTAMPTZ(3),

    CONSTRAINT "api_keys_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "categories" (
    "tenant_id" UUID NOT NULL,
    "id" TEXT NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "name" TEXT NOT NULL,
    "patterns" TEXT[],
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "categories_pkey" PRIMARY KEY ("tenant_id","id")
);

-- CreateTable
CREATE TABLE "apps" (
    "id" UUID NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "format" TEXT NOT NULL,
    "status" "lifecycle_status" NOT NULL DEFAULT 'active',
    "expires_at" TIMESTAMPTZ(3),
    "live_version" INTEGER NOT NULL,
    "required_approvals" INTEGER NOT NULL DEFAULT 1,
    "access" JSONB NOT NULL,
    "secret_paths" JSONB NOT NULL,
    "description" TEXT,
    "tags" TEXT[],
    "category_ids" TEXT[],
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "apps_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "contents" (
    "id" UUID NOT NULL,
    "app_id" UUID NOT NULL,
    "text" TEXT NOT NULL,
    "changes" TEXT NOT NULL,

    CONSTRAINT "contents_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "secrets" (
    "app_id" UUID NOT NULL,
    "marker" TEXT NOT NULL,
    "key_id" TEXT NOT NULL,
    "ciphertext" BYTEA NOT NULL,
    "fingerprint" TEXT NOT NULL,
    "places" TEXT[],

    CONSTRAINT "secrets_pkey" PRIMARY KEY ("app_id","marker")
);

-- CreateTable
CREATE TABLE "versions" (
    "id" UUID NOT NULL,
    "app_id" UUID NOT NULL,
    "number" INTEGER NOT NULL,
    "operation" TEXT NOT NULL,
    "actor" JSONB NOT NULL,
    "requested_by" JSONB,
    "message" TEXT,
    "content_id" UUID NOT NULL,
    "content_hash" TEXT NOT NULL,
    "sections" TEXT[],
    "change_count" INTEGER NOT NULL,
    "restored_version" INTEGER,
    "change_request_id" UUID,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "versions_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "version_states" (
    "version_id" UUID NOT NULL,
    "status" "lifecycle_status" NOT NULL,

    CONSTRAINT "version_states_pkey" PRIMARY KEY ("version_id")
);

-- CreateTable
CREATE TABLE "change_requests" (
    "id" UUID NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "app_id" UUID NOT NULL,
    "title" TEXT NOT NULL,
    "description" TEXT,
    "operation" TEXT NOT NULL,
    "base_version" INTEGER NOT NULL,
    "content_id" UUID NOT NULL,
    "content_hash" TEXT NOT NULL,
    "sections" TEXT[],
    "requester" JSONB NOT NULL,
    "requester_id" UUID NOT NULL,
    "owner_id" UUID NOT NULL,
    "required_approvals" INTEGER NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "status" "request_status" NOT NULL DEFAULT 'pending',
    "reason" TEXT,
    "applied_version" INTEGER,

    CONSTRAINT "change_requests_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "approvals" (
    "request_id" UUID NOT NULL,
    "approver_id" UUID NOT NULL,
    "actor" JSONB NOT NULL,
    "comment" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "approvals_pkey" PRIMARY KEY ("request_id","approver_id")
);

-- CreateTable
CREATE TABLE "activity" (
    "id" UUID NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "app_id" UUID NOT NULL,
    "stream" TEXT NOT NULL,
    "status" TEXT NOT NULL,
    "operation" TEXT NOT NULL,
    "actor" JSONB NOT NULL,
    "actor_id" TEXT NOT NULL,
    "actor_email" TEXT,
    "summary" TEXT,
    "version" INTEGER,
    "change_request_id" UUID,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "activity_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "ledgers" (
    "tenant_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "size" BIGINT NOT NULL DEFAULT 0,
    "last_time" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "ledgers_pkey" PRIMARY KEY ("tenant_id","name")
);

-- CreateTable
CREATE TABLE "audit_events" (
    "tenant_id" UUID NOT NULL,
    "sequence" BIGINT NOT NULL,
    "id" UUID NOT NULL,
    "canonical" TEXT NOT NULL,
    "signature" TEXT NOT NULL,
    "key_id" TEXT NOT NULL,
    "schema_version" INTEGER NOT NULL,
    "event_time" TIMESTAMPTZ(3) NOT NULL,
    "event_name" TEXT NOT NULL,
    "event_type" TEXT NOT NULL,
    "action" TEXT NOT NULL,
    "outcome" TEXT NOT NULL,
    "initiator_id" TEXT NOT NULL,
    "initiator_type" TEXT NOT NULL,
    "target_id" TEXT NOT NULL,
    "target_type" TEXT NOT NULL,
    "app_id" UUID,
    "request_method" TEXT,
    "request_path" TEXT,
    "request_ip" TEXT,
    "tags" TEXT[],

    CONSTRAINT "audit_events_pkey" PRIMARY KEY ("tenant_id","sequence")
);

-- CreateIndex
CREATE UNIQUE INDEX "keyring_purpose_key" ON "keyring"("purpose");

-- CreateIndex
CREATE UNIQUE INDEX "tenants_handle_key" ON "tenants"("handle");

-- CreateIndex
CREATE INDEX "users_email_idx" ON "users"("email");

-- CreateIndex
CREATE UNIQUE INDEX "users_tenant_id_email_key" ON "users"("tenant_id", "email");

-- CreateIndex
CREATE UNIQUE INDEX "invitations_token_hash_key" ON "invitations"("token_hash");

-- CreateIndex
CREATE UNIQUE INDEX "sessions_token_hash_key" ON "sessions"("token_hash");

-- CreateIndex
CREATE INDEX "sessions_user_id_idx" ON "sessions"("user_id");

-- CreateIndex
CREATE UNIQUE INDEX "api_keys_token_hash_key" ON "api_keys"("token_hash");

-- CreateIndex
CREATE INDEX "api_keys_tenant_id_created_at_serial_idx" ON "api_keys"("tenant_id", "created_at", "serial");

-- CreateIndex
CREATE INDEX "apps_tenant_id_created_at_serial_idx" ON "apps"("tenant_id", "created_at", "serial");

-- CreateIndex
CREATE UNIQUE INDEX "apps_tenant_id_name_key" ON "apps"("tenant_id", "name");

-- CreateIndex
CREATE INDEX "contents_app_id_idx" ON "contents"("app_id");

-- CreateIndex
CREATE UNIQUE INDEX "versions_content_id_key" ON "versions"("content_id");

-- CreateIndex
CREATE UNIQUE INDEX "versions_change_request_id_key" ON "versions"("change_request_id");

-- CreateIndex
CREATE UNIQUE INDEX "versions_app_id_number_key" ON "versions"("app_id", "number");

-- CreateIndex
CREATE UNIQUE INDEX "change_requests_content_id_key" ON "change_requests"("content_id");

-- CreateIndex
CREATE INDEX "change_requests_tenant_id_created_at_serial_idx" ON "change_requests"("tenant_id", "created_at", "serial");

-- CreateIndex
CREATE INDEX "change_requests_tenant_id_status_created_at_serial_idx" ON "change_requests"("tenant_id", "status", "created_at", "serial");

-- CreateIndex
CREATE INDEX "change_requests_app_id_status_created_at_serial_idx" ON "change_requests"("app_id", "status", "created_at", "serial");

-- CreateIndex
CREATE INDEX "change_requests_owner_id_created_at_serial_idx" ON "change_requests"("owner_id", "created_at", "serial");

-- CreateIndex
CREATE INDEX "activity_tenant_id_created_at_serial_idx" ON "activity"("tenant_id", "created_at", "serial");

-- CreateIndex
CREATE INDEX "activity_tenant_id_status_created_at_serial_idx" ON "activity"("tenant_id", "status", "created_at", "serial");

-- CreateIndex
CREATE INDEX "activity_app_id_created_at_serial_idx" ON "activity"("app_id", "created_at", "serial");

-- CreateIndex
CREATE INDEX "activity_change_request_id_idx" ON "activity"("change_request_id");

-- CreateIndex
CREATE UNIQUE INDEX "audit_events_id_key" ON "audit_events"("id");

-- AddForeignKey
ALTER TABLE "users" ADD CONSTRAINT "users_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "invitations" ADD CONSTRAINT "invitations_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "sessions" ADD CONSTRAINT "sessions_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "api_keys" ADD CONSTRAINT "api_keys_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "api_keys" ADD CONSTRAINT "api_keys_app_id_fkey" FOREIGN KEY ("app_id") REFERENCES "apps"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "api_keys" ADD CONSTRAINT "api_keys_creator_id_fkey" FOREIGN KEY ("creator_id") REFERENCES "users"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "categories" ADD CONSTRAINT "categories_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "apps" ADD CONSTRAINT "apps_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "contents" ADD CONSTRAINT "contents_app_id_fkey" FOREIGN KEY ("app_id") REFERENCES "apps"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "secrets" ADD CONSTRAINT "secrets_app_id_fkey" FOREIGN KEY ("app_id") REFERENCES "apps"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "versions" ADD CONSTRAINT "versions_app_id_fkey" FOREIGN KEY ("app_id") REFERENCES "apps"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "versions" ADD CONSTRAINT "versions_content_id_fkey" FOREIGN KEY ("content_id") REFERENCES "contents"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "versions" ADD CONSTRAINT "versions_change_request_id_fkey" FOREIGN KEY ("change_request_id") REFERENCES "change_requests"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "version_states" ADD CONSTRAINT "version_states_version_id_fkey" FOREIGN KEY ("version_id") REFERENCES "versions"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "change_requests" ADD CONSTRAINT "change_requests_app_id_fkey" FOREIGN KEY ("app_id") REFERENCES "apps"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "change_requests" ADD CONSTRAINT "change_requests_content_id_fkey" FOREIGN KEY ("content_id") REFERENCES "contents"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "approvals" ADD CONSTRAINT "approvals_request_id_fkey" FOREIGN KEY ("request_id") REFERENCES "change_requests"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "activity" ADD CONSTRAINT "activity_app_id_fkey" FOREIGN KEY ("app_id") REFERENCES "apps"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "activity" ADD CONSTRAINT "activity_change_request_id_fkey" FOREIGN KEY ("change_request_id") REFERENCES "change_requests"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ledgers" ADD CONSTRAINT "ledgers_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- History is immutable, for the application and for anyone else with a connection.
CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '% on % is refused: history is immutable', TG_OP, TG_TABLE_NAME USING ERRCODE = 'restrict_violation';
END $$;

CREATE TRIGGER immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON "versions" EXECUTE FUNCTION refuse_change();
CREATE TRIGGER immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON "contents" EXECUTE FUNCTION refuse_change();
CREATE TRIGGER immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON "audit_events" EXECUTE FUNCTION refuse_change();
CREATE TRIGGER immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON "activity" EXECUTE FUNCTION refuse_change();
CREATE TRIGGER immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON "approvals" EXECUTE FUNCTION refuse_change();

-- Old versions need their secrets in order to be rolled back to.
CREATE TRIGGER permanent BEFORE DELETE OR TRUNCATE ON "secrets" EXECUTE FUNCTION refuse_change();

-- A request is decided once, and what it proposes never changes.
CREATE TRIGGER permanent BEFORE DELETE OR TRUNCATE ON "change_requests" EXECUTE FUNCTION refuse_change();
CREATE TRIGGER decided_once BEFORE UPDATE ON "change_requests" FOR EACH ROW
  WHEN (
    OLD.status <> 'pending'
    OR to_jsonb(OLD) - 'status' - 'reason' - 'applied_version' <> to_jsonb(NEW) - 'status' - 'reason' - 'applied_version'
  )
  EXECUTE FUNCTION refuse_change();

ALTER TABLE "change_requests" ADD CONSTRAINT "applied_when_approved"
  CHECK ((status = 'approved') = (applied_version IS NOT NULL));
