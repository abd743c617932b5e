import { Injectable } from '@nestjs/common';
import { type UserKey, ownedBy } from '../credentials/credentials.repository.js';
import type { Tx } from '../database/database.js';
import type { Identity } from '../database/generated/client.js';
import { recordAbout } from '../events/record.js';
import type { ExternalIdentity } from './user.js';
import { recordUserEvent } from './users.repository.js';

type IdentityKey = Pick<ExternalIdentity, 'issuer' | 'subject'>;

@Injectable()
export class IdentitiesRepository {
  async findOwner(tx: Tx, instanceId: string, { issuer, subject }: IdentityKey): Promise<UserKey | null> {
    const [owner] = await tx.$queryRaw<{ id: string }[]>`
      SELECT user_id AS id FROM identities
      WHERE instance_id = ${instanceId} AND issuer = ${issuer} AND subject = ${subject}`;
    return owner ? { instanceId, id: owner.id } : null;
  }

  /** Fails with a unique violation when the identity is linked already. */
  async link(tx: Tx, user: UserKey, { issuer, subject, provider, email }: ExternalIdentity): Promise<void> {
    recordAbout(tx, user, 'identity.linked', { provider });
    recordUserEvent(tx, 'user.updated', user, { fields: ['providers'] });
    await tx.identity.createMany({ data: { ...ownedBy(user), issuer, subject, provider, email } });
  }

  /** Records what the provider says now. False when the identity is no longer this user's. */
  async refresh(
    tx: Tx,
    user: UserKey,
    { issuer, subject, provider, email }: ExternalIdentity,
  ): Promise<boolean> {
    const count = await tx.$executeRaw`
      UPDATE identities SET provider = ${provider}, email = ${email}
      WHERE instance_id = ${user.instanceId} AND issuer = ${issuer} AND subject = ${subject}
        AND user_id = ${user.id}::uuid`;
    return count === 1;
  }

  async dropAll(tx: Tx, user: UserKey): Promise<void> {
    await tx.identity.deleteMany({ where: ownedBy(user) });
  }

  list(tx: Tx, user: UserKey): Promise<Identity[]> {
    return tx.identity.findMany({ where: ownedBy(user), orderBy: { createdAt: 'asc' } });
  }

  async unlink(tx: Tx, user: UserKey, provider: string, subject: string): Promise<void> {
    if ((await tx.identity.deleteMany({ where: { ...ownedBy(user), provider, subject } })).count === 0)
      return;
    recordAbout(tx, user, 'identity.unlinked', { provider });
    recordUserEvent(tx, 'user.updated', user, { fields: ['providers'] });
  }
}
