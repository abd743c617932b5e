-- AlterTable
ALTER TABLE "sessions" ADD COLUMN     "amr" TEXT[] DEFAULT ARRAY[]::TEXT[];

-- CreateTable
CREATE TABLE "passkeys" (
    "instance_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "user_id" UUID NOT NULL,
    "host" TEXT NOT NULL,
    "public_key" BYTEA NOT NULL,
    "counter" BIGINT NOT NULL,
    "name" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "last_used_at" TIMESTAMPTZ(3),

    CONSTRAINT "passkeys_pkey" PRIMARY KEY ("instance_id","id")
);

-- CreateTable
CREATE TABLE "two_step_factors" (
    "instance_id" TEXT NOT NULL,
    "user_id" UUID NOT NULL,
    "sealed_secret" TEXT NOT NULL,
    "last_step" INTEGER NOT NULL DEFAULT 0,
    "recovery_digests" TEXT[] DEFAULT ARRAY[]::TEXT[],

    CONSTRAINT "two_step_factors_pkey" PRIMARY KEY ("instance_id","user_id")
);

-- CreateTable
CREATE TABLE "spent_challenges" (
    "instance_id" TEXT NOT NULL,
    "id_digest" TEXT NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "spent_challenges_pkey" PRIMARY KEY ("instance_id","id_digest")
);

-- CreateIndex
CREATE INDEX "passkeys_instance_id_user_id_idx" ON "passkeys"("instance_id", "user_id");

-- CreateIndex
CREATE INDEX "spent_challenges_expires_at_idx" ON "spent_challenges"("expires_at");

-- AddForeignKey
ALTER TABLE "passkeys" ADD CONSTRAINT "passkeys_instance_id_user_id_fkey" FOREIGN KEY ("instance_id", "user_id") REFERENCES "users"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "two_step_factors" ADD CONSTRAINT "two_step_factors_instance_id_user_id_fkey" FOREIGN KEY ("instance_id", "user_id") REFERENCES "users"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "spent_challenges" ADD CONSTRAINT "spent_challenges_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE;
