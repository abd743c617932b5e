-- CreateEnum
CREATE TYPE "role" AS ENUM ('owner', 'admin', 'viewer');

-- AlterTable
ALTER TABLE "instances" ADD COLUMN     "branding" JSONB NOT NULL DEFAULT '{}',
ADD COLUMN     "logo_version" TEXT;

-- AlterTable
ALTER TABLE "provider_attempts" ADD COLUMN     "custom_domain" TEXT;

-- CreateTable
CREATE TABLE "memberships" (
    "organization_id" TEXT NOT NULL,
    "instance_id" TEXT NOT NULL,
    "user_id" UUID NOT NULL,
    "role" "role" NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "memberships_pkey" PRIMARY KEY ("organization_id","user_id")
);

-- CreateTable
CREATE TABLE "invitations" (
    "id" TEXT NOT NULL,
    "organization_id" TEXT NOT NULL,
    "key_digest" TEXT NOT NULL,
    "email" TEXT,
    "role" "role" NOT NULL,
    "setup" BOOLEAN NOT NULL DEFAULT false,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "invitations_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "management_tokens" (
    "id" TEXT NOT NULL,
    "organization_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "token_digest" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "management_tokens_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "released_subdomains" (
    "subdomain" TEXT NOT NULL,
    "organization_id" TEXT NOT NULL,

    CONSTRAINT "released_subdomains_pkey" PRIMARY KEY ("subdomain")
);

-- CreateTable
CREATE TABLE "custom_domains" (
    "instance_id" TEXT NOT NULL,
    "domain" TEXT NOT NULL,
    "challenge" TEXT NOT NULL,
    "verified_domain" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "custom_domains_pkey" PRIMARY KEY ("instance_id","domain")
);

-- CreateTable
CREATE TABLE "logos" (
    "instance_id" TEXT NOT NULL,
    "type" TEXT NOT NULL,
    "image" BYTEA NOT NULL,

    CONSTRAINT "logos_pkey" PRIMARY KEY ("instance_id")
);

-- CreateTable
CREATE TABLE "local_mail" (
    "id" UUID NOT NULL,
    "sealed_mail" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "local_mail_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "memberships_instance_id_user_id_idx" ON "memberships"("instance_id", "user_id");

-- CreateIndex
CREATE UNIQUE INDEX "invitations_key_digest_key" ON "invitations"("key_digest");

-- CreateIndex
CREATE INDEX "invitations_organization_id_idx" ON "invitations"("organization_id");

-- CreateIndex
CREATE UNIQUE INDEX "management_tokens_token_digest_key" ON "management_tokens"("token_digest");

-- CreateIndex
CREATE INDEX "management_tokens_organization_id_idx" ON "management_tokens"("organization_id");

-- CreateIndex
CREATE UNIQUE INDEX "custom_domains_verified_domain_key" ON "custom_domains"("verified_domain");

-- CreateIndex
CREATE INDEX "apps_organization_id_created_at_id_idx" ON "apps"("organization_id", "created_at", "id");

-- CreateIndex
CREATE INDEX "instances_created_at_id_idx" ON "instances"("created_at", "id");

-- AddForeignKey
ALTER TABLE "memberships" ADD CONSTRAINT "memberships_organization_id_fkey" FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "memberships" ADD CONSTRAINT "memberships_instance_id_user_id_fkey" FOREIGN KEY ("instance_id", "user_id") REFERENCES "users"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "invitations" ADD CONSTRAINT "invitations_organization_id_fkey" FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "management_tokens" ADD CONSTRAINT "management_tokens_organization_id_fkey" FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "custom_domains" ADD CONSTRAINT "custom_domains_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "logos" ADD CONSTRAINT "logos_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE;
