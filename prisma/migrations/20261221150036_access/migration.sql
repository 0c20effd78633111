-- AlterTable
ALTER TABLE "users" ADD COLUMN     "idp_groups" TEXT[] DEFAULT ARRAY[]::TEXT[],
ADD COLUMN     "last_sign_in_at" TIMESTAMPTZ(3),
ADD COLUMN     "oidc_issuer" TEXT,
ADD COLUMN     "oidc_subject" TEXT;

-- CreateTable
CREATE TABLE "groups" (
    "tenant_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "serial" BIGSERIAL NOT NULL,
    "emails" TEXT[],
    "domains" TEXT[],
    "idp_groups" TEXT[],
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "groups_pkey" PRIMARY KEY ("tenant_id","name")
);

-- CreateTable
CREATE TABLE "password_failures" (
    "email_hash" TEXT NOT NULL,
    "network" TEXT NOT NULL,
    "tenant_hash" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "last_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "password_failures_pkey" PRIMARY KEY ("email_hash","network","tenant_hash")
);

-- CreateTable
CREATE TABLE "event_floods" (
    "tenant_id" UUID NOT NULL,
    "key" TEXT NOT NULL,
    "started_at" TIMESTAMPTZ(3) NOT NULL,
    "count" INTEGER NOT NULL,
    "actor" JSONB NOT NULL,
    "event" JSONB NOT NULL,
    "addresses" TEXT[],

    CONSTRAINT "event_floods_pkey" PRIMARY KEY ("tenant_id","key")
);

-- CreateIndex
CREATE UNIQUE INDEX "users_tenant_id_oidc_issuer_oidc_subject_key" ON "users"("tenant_id", "oidc_issuer", "oidc_subject");

-- AddForeignKey
ALTER TABLE "groups" ADD CONSTRAINT "groups_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
