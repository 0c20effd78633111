-- AlterTable
ALTER TABLE "users" ADD COLUMN "unknown_groups" TEXT;

-- AlterTable
ALTER TABLE "webhooks" ADD COLUMN "paused_until" TIMESTAMPTZ(3),
ADD COLUMN "disabled" BOOLEAN NOT NULL DEFAULT false;

-- CreateIndex
CREATE INDEX "password_failures_network_idx" ON "password_failures"("network");

-- Groups that the provider left out used to be stored as no groups, and tokens from those sign-ins are still valid.
UPDATE "users" SET "unknown_groups" = 'not_recorded'
WHERE "oidc_subject" IS NOT NULL AND coalesce(cardinality("idp_groups"), 0) = 0;
