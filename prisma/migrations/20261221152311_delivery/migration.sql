-- AlterTable
ALTER TABLE "apps" ADD COLUMN     "caveat" TEXT;

-- CreateTable
CREATE TABLE "gateways" (
    "id" UUID NOT NULL,
    "app_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "rendering" TEXT,
    "reload" TEXT NOT NULL,
    "exit_code" INTEGER,
    "changed_at" TIMESTAMPTZ(3) NOT NULL,
    "last_seen_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "gateways_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "arrivals" (
    "app_id" UUID NOT NULL,
    "version" INTEGER NOT NULL,
    "gateway" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "arrivals_pkey" PRIMARY KEY ("app_id","version","gateway")
);

-- CreateTable
CREATE TABLE "drifts" (
    "id" UUID NOT NULL,
    "gateway_id" UUID NOT NULL,
    "version" INTEGER NOT NULL,
    "rendering" TEXT,
    "fingerprint" TEXT NOT NULL,
    "base_text" TEXT,
    "text" TEXT,
    "changes" TEXT NOT NULL,
    "problem" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "drifts_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE UNIQUE INDEX "gateways_app_id_name_key" ON "gateways"("app_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "drifts_gateway_id_fingerprint_key" ON "drifts"("gateway_id", "fingerprint");

-- AddForeignKey
ALTER TABLE "gateways" ADD CONSTRAINT "gateways_app_id_fkey" FOREIGN KEY ("app_id") REFERENCES "apps"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "arrivals" ADD CONSTRAINT "arrivals_app_id_fkey" FOREIGN KEY ("app_id") REFERENCES "apps"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "drifts" ADD CONSTRAINT "drifts_gateway_id_fkey" FOREIGN KEY ("gateway_id") REFERENCES "gateways"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Wakes waiting gateways in every server process. The arguments are the topic's prefix and the column with its id.
CREATE FUNCTION signal_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_notify('gatebook', TG_ARGV[0] || ':' || (to_jsonb(NEW) ->> TG_ARGV[1]));
  RETURN NULL;
END $$;

CREATE TRIGGER signal AFTER UPDATE ON "apps" FOR EACH ROW EXECUTE FUNCTION signal_change('app', 'id');
CREATE TRIGGER signal AFTER UPDATE OF "revoked_at" ON "api_keys" FOR EACH ROW EXECUTE FUNCTION signal_change('key', 'id');
CREATE TRIGGER signal AFTER UPDATE ON "categories" FOR EACH ROW EXECUTE FUNCTION signal_change('categories', 'tenant_id');
