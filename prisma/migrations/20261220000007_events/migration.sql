-- AlterTable
ALTER TABLE "users" ADD COLUMN     "external_id" TEXT;

-- CreateTable
CREATE TABLE "events" (
    "instance_id" TEXT NOT NULL,
    "id" UUID NOT NULL,
    "type" TEXT NOT NULL,
    "actor_type" TEXT NOT NULL,
    "actor_id" TEXT,
    "user_id" UUID,
    "organization_id" TEXT,
    "ip_address" TEXT,
    "data" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "events_pkey" PRIMARY KEY ("instance_id","created_at","id")
);

-- CreateTable
CREATE TABLE "webhooks" (
    "instance_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "events" TEXT[],
    "sealed_secret" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "webhooks_pkey" PRIMARY KEY ("instance_id","id")
);

-- CreateTable
CREATE TABLE "deliveries" (
    "instance_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "webhook_id" TEXT NOT NULL,
    "type" TEXT NOT NULL,
    "user_id" UUID,
    "sealed_data" TEXT,
    "due_at" TIMESTAMPTZ(3),
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "last_result" TEXT,
    "delivered_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "deliveries_pkey" PRIMARY KEY ("instance_id","id")
);

-- CreateIndex
CREATE INDEX "events_instance_id_user_id_idx" ON "events"("instance_id", "user_id");

-- CreateIndex
CREATE INDEX "deliveries_instance_id_webhook_id_created_at_idx" ON "deliveries"("instance_id", "webhook_id", "created_at");

-- CreateIndex
CREATE INDEX "deliveries_instance_id_user_id_idx" ON "deliveries"("instance_id", "user_id");

-- CreateIndex
CREATE INDEX "deliveries_due_at_idx" ON "deliveries"("due_at");

-- CreateIndex
CREATE INDEX "deliveries_created_at_idx" ON "deliveries"("created_at");

-- CreateIndex
CREATE UNIQUE INDEX "users_instance_id_external_id_key" ON "users"("instance_id", "external_id");

-- AddForeignKey
ALTER TABLE "events" ADD CONSTRAINT "events_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "webhooks" ADD CONSTRAINT "webhooks_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "deliveries" ADD CONSTRAINT "deliveries_instance_id_webhook_id_fkey" FOREIGN KEY ("instance_id", "webhook_id") REFERENCES "webhooks"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;
