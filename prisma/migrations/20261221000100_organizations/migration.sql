ALTER TABLE "instances" ADD COLUMN "claims" JSONB NOT NULL DEFAULT '{}',
ADD COLUMN "roles" JSONB NOT NULL DEFAULT '{}';

ALTER TABLE "refresh_tokens" ADD COLUMN "org_id" TEXT;

CREATE TABLE "orgs" (
    "instance_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "slug" TEXT NOT NULL,
    "external_id" TEXT,
    "metadata" JSONB NOT NULL DEFAULT '{}',
    "member_count" INTEGER NOT NULL DEFAULT 0,
    "allow_sso" BOOLEAN NOT NULL DEFAULT false,
    "source" TEXT NOT NULL DEFAULT 'api',
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "orgs_pkey" PRIMARY KEY ("instance_id","id")
);

CREATE TABLE "org_members" (
    "instance_id" TEXT NOT NULL,
    "org_id" TEXT NOT NULL,
    "user_id" UUID NOT NULL,
    "roles" TEXT[],
    "source" TEXT NOT NULL,
    "address_digest" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "org_members_pkey" PRIMARY KEY ("instance_id","org_id","user_id")
);

CREATE TABLE "org_removals" (
    "instance_id" TEXT NOT NULL,
    "org_id" TEXT NOT NULL,
    "user_id" UUID NOT NULL,
    "address_digest" TEXT NOT NULL,

    CONSTRAINT "org_removals_pkey" PRIMARY KEY ("instance_id","org_id","user_id","address_digest")
);

CREATE TABLE "org_invitations" (
    "instance_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "org_id" TEXT,
    "key_digest" TEXT NOT NULL,
    "email" TEXT NOT NULL,
    "roles" TEXT[],
    "redirect_uri" TEXT,
    "invited_by" UUID,
    "user_id" UUID,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "org_invitations_pkey" PRIMARY KEY ("instance_id","id")
);

CREATE TABLE "org_domains" (
    "instance_id" TEXT NOT NULL,
    "org_id" TEXT NOT NULL,
    "domain" TEXT NOT NULL,
    "challenge" TEXT NOT NULL,
    "verified_domain" TEXT,
    "auto_join" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "org_domains_pkey" PRIMARY KEY ("instance_id","org_id","domain")
);

CREATE INDEX "orgs_instance_id_created_at_id_idx" ON "orgs"("instance_id", "created_at", "id");

CREATE UNIQUE INDEX "orgs_instance_id_slug_key" ON "orgs"("instance_id", "slug");

CREATE UNIQUE INDEX "orgs_instance_id_external_id_key" ON "orgs"("instance_id", "external_id");

CREATE INDEX "org_members_instance_id_org_id_created_at_user_id_idx" ON "org_members"("instance_id", "org_id", "created_at", "user_id");

CREATE INDEX "org_members_instance_id_user_id_created_at_org_id_idx" ON "org_members"("instance_id", "user_id", "created_at", "org_id");

CREATE INDEX "org_removals_instance_id_org_id_address_digest_idx" ON "org_removals"("instance_id", "org_id", "address_digest");

CREATE INDEX "org_invitations_instance_id_org_id_created_at_id_idx" ON "org_invitations"("instance_id", "org_id", "created_at", "id");

CREATE INDEX "org_invitations_instance_id_email_idx" ON "org_invitations"("instance_id", "email");

CREATE INDEX "org_invitations_instance_id_invited_by_idx" ON "org_invitations"("instance_id", "invited_by");

CREATE INDEX "org_invitations_instance_id_user_id_idx" ON "org_invitations"("instance_id", "user_id");

CREATE INDEX "org_invitations_expires_at_idx" ON "org_invitations"("expires_at");

CREATE UNIQUE INDEX "org_invitations_instance_id_key_digest_key" ON "org_invitations"("instance_id", "key_digest");

CREATE UNIQUE INDEX "org_domains_instance_id_verified_domain_key" ON "org_domains"("instance_id", "verified_domain");

ALTER TABLE "orgs" ADD CONSTRAINT "orgs_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "org_members" ADD CONSTRAINT "org_members_instance_id_org_id_fkey" FOREIGN KEY ("instance_id", "org_id") REFERENCES "orgs"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "org_members" ADD CONSTRAINT "org_members_instance_id_user_id_fkey" FOREIGN KEY ("instance_id", "user_id") REFERENCES "users"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "org_removals" ADD CONSTRAINT "org_removals_instance_id_org_id_fkey" FOREIGN KEY ("instance_id", "org_id") REFERENCES "orgs"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "org_invitations" ADD CONSTRAINT "org_invitations_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "org_invitations" ADD CONSTRAINT "org_invitations_instance_id_org_id_fkey" FOREIGN KEY ("instance_id", "org_id") REFERENCES "orgs"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "org_domains" ADD CONSTRAINT "org_domains_instance_id_org_id_fkey" FOREIGN KEY ("instance_id", "org_id") REFERENCES "orgs"("instance_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

