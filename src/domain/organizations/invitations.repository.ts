import { Injectable } from '@nestjs/common';
import type { User, UserKey } from '#domain/users/user.js';
import { digest } from '#platform/crypto/digest.js';
import { randomId, randomSecret } from '#platform/crypto/random.js';
import type { Db, Tx } from '#platform/database/db.js';
import { type OrganizationInvitation, Prisma } from '#platform/database/generated/client.js';
import { type Page, type PageRequest, newestFirst, pageOf } from '#platform/search/keyset.js';
import type { Organization } from './organization.js';

const { sql } = Prisma;

const INVITATION_ID = /^inv_[0-9A-Za-z]{16}$/;
const COLUMNS = sql`
  instance_id AS "instanceId", id, org_id AS "orgId", key_digest AS "keyDigest", email, roles,
  redirect_uri AS "redirectUri", invited_by AS "invitedBy", user_id AS "userId",
  expires_at AS "expiresAt", created_at AS "createdAt"`;

export type Invitation = OrganizationInvitation;
export type OpenInvitation = Invitation & { organization: Organization | null };

export type Addressee = Pick<User, 'instanceId' | 'id' | 'email'>;

/** Whose invitations: an organization's or, with a null `orgId`, those to the instance alone. */
export interface InvitationScope {
  instanceId: string;
  orgId: string | null;
}

@Injectable()
export class OrganizationInvitationsRepository {
  /** Returns the key of its link, of which only a digest is kept. */
  async create(
    tx: Tx,
    fields: Omit<Invitation, 'id' | 'keyDigest' | 'userId' | 'createdAt'>,
  ): Promise<{ invitation: Invitation; key: string }> {
    const key = randomSecret();
    const data = { ...fields, id: randomId('inv'), keyDigest: digest(key) };
    return { invitation: await tx.prisma.organizationInvitation.create({ data }), key };
  }

  /** Expired ones are listed too, until they are pruned. `email` is in its stored spelling. */
  async list(db: Db, scope: InvitationScope, page: PageRequest, email?: string): Promise<Page<Invitation>> {
    const order = newestFirst(page);
    const rows = await db.prisma.organizationInvitation.findMany({
      ...order,
      where: { ...order.where, ...scope, email },
    });
    return pageOf(rows, page, (row) => row.createdAt);
  }

  count(db: Db, scope: InvitationScope): Promise<number> {
    return db.prisma.organizationInvitation.count({ where: scope });
  }

  async find(db: Db, scope: InvitationScope, id: string): Promise<Invitation | null> {
    return INVITATION_ID.test(id)
      ? db.prisma.organizationInvitation.findFirst({ where: { ...scope, id } })
      : null;
  }

  findByEmail(db: Db, scope: InvitationScope, email: string): Promise<Invitation | null> {
    return db.prisma.organizationInvitation.findFirst({ where: { ...scope, email } });
  }

  /** Those that have not expired, newest first. */
  findUnexpired(
    db: Db,
    instanceId: string,
    by: { key: string } | { email: string },
    take: number,
  ): Promise<OpenInvitation[]> {
    return db.prisma.organizationInvitation.findMany({
      where: {
        instanceId,
        ...('key' in by ? { keyDigest: digest(by.key) } : by),
        expiresAt: { gt: new Date() },
      },
      include: { organization: true },
      orderBy: { createdAt: 'desc' },
      take,
    });
  }

  /** True for the one caller that spends it in time. */
  async spend(tx: Tx, { instanceId, id }: Invitation): Promise<boolean> {
    const where = { instanceId, id, expiresAt: { gt: new Date() } };
    return (await tx.prisma.organizationInvitation.deleteMany({ where })).count === 1;
  }

  /** False when it was gone already. */
  async delete(tx: Tx, { instanceId, id }: Invitation): Promise<boolean> {
    return (await tx.prisma.organizationInvitation.deleteMany({ where: { instanceId, id } })).count === 1;
  }

  /** Ties the address's invitations that belong to no account yet to this one. Returns how many there were. */
  async tieTo(tx: Tx, { instanceId, id, email }: Addressee, among: { orgId?: string } = {}): Promise<number> {
    const where = { instanceId, email, userId: null, ...among };
    return (await tx.prisma.organizationInvitation.updateMany({ where, data: { userId: id } })).count;
  }

  /** Those to a user's present address, and those tied to them under an earlier one. */
  deleteSentTo(tx: Tx, { instanceId, id, email }: Addressee, orgIds: string[]): Promise<Invitation[]> {
    return tx.prisma.$queryRaw`
      DELETE FROM org_invitations WHERE instance_id = ${instanceId} AND (email = ${email} OR user_id = ${id}::uuid)
        AND org_id = ANY (${orgIds}::text[]) RETURNING ${COLUMNS}`;
  }

  /** In these organizations, or else in all. */
  deleteSentBy(tx: Tx, sender: UserKey, orgIds?: string[]): Promise<Invitation[]> {
    return tx.prisma.$queryRaw`
      DELETE FROM org_invitations WHERE instance_id = ${sender.instanceId} AND invited_by = ${sender.id}::uuid
        AND ${orgIds ? sql`org_id = ANY (${orgIds}::text[])` : sql`true`} RETURNING ${COLUMNS}`;
  }
}
