-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateEnum
CREATE TYPE "environment" AS ENUM ('development', 'production');

-- CreateEnum
CREATE TYPE "key_state" AS ENUM ('pending', 'active', 'retired');

-- CreateEnum
CREATE TYPE "user_status" AS ENUM ('active', 'blocked');

-- CreateTable
CREATE TABLE "server_values" (
    "name" TEXT NOT NULL,
    "value" TEXT NOT NULL,

    CONSTRAINT "server_values_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "organizations" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "organizations_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "apps" (
    "id" TEXT NOT NULL,
    "organization_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "apps_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "instances" (
    "id" TEXT NOT NULL,
    "app_id" TEXT NOT NULL,
    "subdomain" TEXT NOT NULL,
    "environment" "environment" NOT NULL,
    "publishable_key" TEXT NOT NULL,
    "redirect_uris" TEXT[],
    "settings" JSONB NOT NULL DEFAULT '{}',
    "managed_fields" TEXT[],
    "config_digest" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "instances_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "secret_keys" (
    "instance_id" TEXT NOT NULL,
    "key_digest" TEXT NOT NULL,
    "sealed_key" TEXT NOT NULL,
    "state" "key_state" NOT NULL,
    "expires_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "secret_keys_pkey" PRIMARY KEY ("instance_id","key_digest")
);

-- CreateTable
CREATE TABLE "connections" (
    "instance_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "type" TEXT NOT NULL,
    "enabled" BOOLEAN NOT NULL,
    "options" JSONB NOT NULL,
    "sealed_secrets" TEXT NOT NULL,

    CONSTRAINT "connections_pkey" PRIMARY KEY ("instance_id","name")
);

-- CreateTable
CREATE TABLE "users" (
    "instance_id" TEXT NOT NULL,
    "id" UUID NOT NULL,
    "email" TEXT NOT NULL,
    "email_verified_at" TIMESTAMPTZ(3),
    "name" TEXT,
    "avatar_url" TEXT,
    "role" TEXT,
    "status" "user_status" NOT NULL DEFAULT 'active',
    "metadata" JSONB NOT NULL DEFAULT '{}',
    "proof_epoch" INTEGER NOT NULL DEFAULT 0,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "users_pkey" PRIMARY KEY ("instance_id","id")
);

-- CreateTable
CREATE TABLE "identities" (
    "instance_id" TEXT NOT NULL,
    "issuer" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "provider" TEXT NOT NULL,
    "user_id" UUID NOT NULL,
    "email" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "identities_pkey" PRIMARY KEY ("instance_id","issuer","subject")
);

-- CreateTable
CREATE TABLE "passwords" (
    "instance_id" TEXT NOT NULL,
    "user_id" UUID NOT NULL,
    "scheme" TEXT NOT NULL,
    "hash" TEXT NOT NULL,

    CONSTRAINT "passwords_pkey" PRIMARY KEY ("instance_id","user_id")
);

-- CreateTable
CREATE TABLE "sessions" (
    "instance_id" TEXT NOT NULL,
    "id" UUID NOT NULL,
    "user_id" UUID NOT NULL,
    "provider" TEXT NOT NULL,
    "cookie_digest" TEXT NOT NULL,
    "browser_digest" TEXT NOT NULL,
    "ip_address" TEXT NOT NULL,
    "user_agent" TEXT,
    "logged_in_at" TIMESTAMPTZ(3) NOT NULL,
    "last_signin_at" TIMESTAMPTZ(3) NOT NULL,
    "last_activity_at" TIMESTAMPTZ(3) NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    "idle_timeout_minutes" INTEGER,
    "revoked_at" TIMESTAMPTZ(3),
    "revoked_reason" TEXT,

    CONSTRAINT "sessions_pkey" PRIMARY KEY ("instance_id","id")
);

-- CreateTable
CREATE TABLE "provider_attempts" (
    "instance_id" TEXT NOT NULL,
    "state_digest" TEXT NOT NULL,
    "connection" TEXT NOT NULL,
    "callback_path" TEXT NOT NULL,
    "browser_digest" TEXT NOT NULL,
    "sealed_request" TEXT NOT NULL,
    "sealed_answer" TEXT,
    "handle_digest" TEXT,
    "answered_at" TIMESTAMPTZ(3),
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "provider_attempts_pkey" PRIMARY KEY ("instance_id","state_digest")
);

-- CreateIndex
CREATE INDEX "apps_organization_id_name_idx" ON "apps"("organization_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "instances_subdomain_key" ON "instances"("subdomain");

-- CreateIndex
CREATE UNIQUE INDEX "instances_publishable_key_key" ON "instances"("publishable_key");

-- CreateIndex
CREATE INDEX "instances_app_id_idx" ON "instances"("app_id");

-- CreateIndex
CREATE UNIQUE INDEX "secret_keys_key_digest_key" ON "secret_keys"("key_digest");

-- CreateIndex
CREATE INDEX "users_instance_id_created_at_id_idx" ON "users"("instance_id", "created_at", "id");

-- CreateIndex
CREATE UNIQUE INDEX "users_instance_id_email_key" ON "users"("instance_id", "email");

-- CreateIndex
CREATE INDEX "identities_instance_id_user_id_idx" ON "identities"("instance_id", "user_id");

-- CreateIndex
CREATE INDEX "sessions_instance_id_user_id_idx" ON "sessions"("instance_id", "user_id");

-- CreateIndex
CREATE INDEX "sessions_instance_id_browser_digest_idx" ON "sessions"("instance_id", "browser_digest");

-- CreateIndex
CREATE INDEX "sessions_instance_id_last_signin_at_id_idx" ON "sessions"("instance_id", "last_signin_at", "id");

-- CreateIndex
CREATE INDEX "sessions_expires_at_idx" ON "sessions"("expires_at");

-- CreateIndex
CREATE INDEX "provider_attempts_expires_at_idx" ON "provider_attempts"("expires_at");

-- AddForeignKey
ALTER TABLE "apps" ADD CONSTRAINT "apps_organization_id_fkey" FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "instances" ADD CONSTRAINT "instances_app_id_fkey" FOREIGN KEY ("app_id") REFERENCES "apps"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "secret_keys" ADD CONSTRAINT "secret_keys_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "connections" ADD CONSTRAINT "connections_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "users" ADD CONSTRAINT "users_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "identities" ADD CONSTRAINT "identities_instance_id_user_id_fkey" FOREIGN KEY ("instance_id", "user_id") REFERENCES "users"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "passwords" ADD CONSTRAINT "passwords_instance_id_user_id_fkey" FOREIGN KEY ("instance_id", "user_id") REFERENCES "users"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "sessions" ADD CONSTRAINT "sessions_instance_id_user_id_fkey" FOREIGN KEY ("instance_id", "user_id") REFERENCES "users"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "provider_attempts" ADD CONSTRAINT "provider_attempts_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE;
