ALTER TABLE "apps" ADD COLUMN "promotes_to_id" UUID;
