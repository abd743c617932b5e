-- AlterTable
ALTER TABLE "instances" ADD COLUMN     "apis" JSONB NOT NULL DEFAULT '[]';

-- AlterTable
ALTER TABLE "sessions" ADD COLUMN     "logout_listeners" TEXT[] DEFAULT ARRAY[]::TEXT[];

-- CreateTable
CREATE TABLE "oauth_clients" (
    "instance_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "metadata" JSONB NOT NULL,
    "sealed_secret" TEXT,
    "dynamic" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "oauth_clients_pkey" PRIMARY KEY ("instance_id","id")
);

-- CreateTable
CREATE TABLE "consents" (
    "instance_id" TEXT NOT NULL,
    "user_id" UUID NOT NULL,
    "client_id" TEXT NOT NULL,
    "scopes" TEXT[],
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "consents_pkey" PRIMARY KEY ("instance_id","user_id","client_id")
);

-- CreateTable
CREATE TABLE "oauth_artifacts" (
    "instance_id" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "id_digest" TEXT NOT NULL,
    "sealed_payload" TEXT NOT NULL,
    "grant_digest" TEXT,
    "user_code_digest" TEXT,
    "client_id" TEXT,
    "user_id" UUID,
    "consumed_at" TIMESTAMPTZ(3),
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "oauth_artifacts_pkey" PRIMARY KEY ("instance_id","kind","id_digest")
);

-- CreateIndex
CREATE INDEX "consents_instance_id_client_id_idx" ON "consents"("instance_id", "client_id");

-- CreateIndex
CREATE INDEX "oauth_artifacts_instance_id_grant_digest_idx" ON "oauth_artifacts"("instance_id", "grant_digest");

-- CreateIndex
CREATE INDEX "oauth_artifacts_instance_id_user_code_digest_idx" ON "oauth_artifacts"("instance_id", "user_code_digest");

-- CreateIndex
CREATE INDEX "oauth_artifacts_instance_id_user_id_idx" ON "oauth_artifacts"("instance_id", "user_id");

-- CreateIndex
CREATE INDEX "oauth_artifacts_expires_at_idx" ON "oauth_artifacts"("expires_at");

-- AddForeignKey
ALTER TABLE "oauth_clients" ADD CONSTRAINT "oauth_clients_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "consents" ADD CONSTRAINT "consents_instance_id_user_id_fkey" FOREIGN KEY ("instance_id", "user_id") REFERENCES "users"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "consents" ADD CONSTRAINT "consents_instance_id_client_id_fkey" FOREIGN KEY ("instance_id", "client_id") REFERENCES "oauth_clients"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "oauth_artifacts" ADD CONSTRAINT "oauth_artifacts_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "oauth_artifacts" ADD CONSTRAINT "oauth_artifacts_instance_id_user_id_fkey" FOREIGN KEY ("instance_id", "user_id") REFERENCES "users"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;
