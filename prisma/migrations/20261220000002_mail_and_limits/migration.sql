-- AlterTable
ALTER TABLE "identities" ADD COLUMN     "refresh_lease" TIMESTAMPTZ(3),
ADD COLUMN     "sealed_tokens" TEXT;

-- CreateTable
CREATE TABLE "email_challenges" (
    "instance_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "link_digest" TEXT NOT NULL,
    "code_digest" TEXT NOT NULL,
    "browser_digest" TEXT NOT NULL,
    "sealed_details" TEXT NOT NULL,
    "guesses" INTEGER NOT NULL DEFAULT 0,
    "consumed_at" TIMESTAMPTZ(3),
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "email_challenges_pkey" PRIMARY KEY ("instance_id","id")
);

-- CreateTable
CREATE TABLE "rate_limits" (
    "key" VARCHAR(255) NOT NULL,
    "points" INTEGER NOT NULL DEFAULT 0,
    "expire" BIGINT,

    CONSTRAINT "rate_limits_pkey" PRIMARY KEY ("key")
);

-- CreateIndex
CREATE INDEX "email_challenges_expires_at_idx" ON "email_challenges"("expires_at");

-- CreateIndex
CREATE INDEX "rate_limits_expire_idx" ON "rate_limits"("expire");

-- AddForeignKey
ALTER TABLE "email_challenges" ADD CONSTRAINT "email_challenges_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE;
