-- Both are trusted extensions, which the owner of a database may install.
CREATE EXTENSION IF NOT EXISTS pg_trgm;
CREATE EXTENSION IF NOT EXISTS btree_gin;

-- CreateTable
CREATE TABLE "signing_keys" (
    "instance_id" TEXT NOT NULL,
    "kid" TEXT NOT NULL,
    "sealed_key" TEXT NOT NULL,
    "state" "key_state" NOT NULL,
    "expires_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "signing_keys_pkey" PRIMARY KEY ("instance_id","kid")
);

-- CreateTable
CREATE TABLE "refresh_tokens" (
    "instance_id" TEXT NOT NULL,
    "token_digest" TEXT NOT NULL,
    "session_id" UUID NOT NULL,
    "spent_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "refresh_tokens_pkey" PRIMARY KEY ("instance_id","token_digest")
);

-- CreateIndex
CREATE INDEX "refresh_tokens_instance_id_session_id_idx" ON "refresh_tokens"("instance_id", "session_id");

-- CreateIndex
CREATE INDEX "users_instance_id_updated_at_idx" ON "users"("instance_id", "updated_at");

-- CreateIndex
CREATE INDEX "users_instance_id_email_verified_at_idx" ON "users"("instance_id", "email_verified_at");

-- CreateIndex
CREATE INDEX "users_email_trigrams" ON "users" USING GIN ("instance_id", lower("email") gin_trgm_ops);

-- CreateIndex
CREATE INDEX "users_name_trigrams" ON "users" USING GIN ("instance_id", lower("name") gin_trgm_ops);

-- CreateIndex
CREATE INDEX "sessions_instance_id_logged_in_at_idx" ON "sessions"("instance_id", "logged_in_at");

-- CreateIndex
CREATE INDEX "sessions_revoked_at_idx" ON "sessions"("revoked_at");

-- AddForeignKey
ALTER TABLE "signing_keys" ADD CONSTRAINT "signing_keys_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "refresh_tokens" ADD CONSTRAINT "refresh_tokens_instance_id_session_id_fkey" FOREIGN KEY ("instance_id", "session_id") REFERENCES "sessions"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;
