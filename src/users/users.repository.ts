import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { UserKey } from '../credentials/credentials.repository.js';
import type { Tx } from '../database/database.js';
import { Prisma } from '../database/generated/client.js';
import { PublicError } from '../validation/public-error.js';
import { isUuid } from '../validation/text.js';
import type { User } from './user.js';

export const USER_COLUMNS = Prisma.sql`
  u.instance_id AS "instanceId", u.id, u.email, u.email_verified_at AS "emailVerifiedAt", u.name,
  u.avatar_url AS "avatarUrl", u.role, u.status, u.metadata, u.proof_epoch AS "proofEpoch",
  u.created_at AS "createdAt", u.updated_at AS "updatedAt"`;

export type NewUser = Omit<Prisma.UserCreateManyInput, 'id'>;
export type UserChanges = Omit<Prisma.UserUncheckedUpdateManyInput, 'id' | 'instanceId'>;

export function userNotFound(): PublicError {
  return new PublicError(404, 'user_not_found', 'User not found');
}

/**
 * The `lock…` methods hold the user's row until the transaction ends. Whatever changes a user's credentials,
 * or acts on them, takes that lock first, so a sign-in never interleaves with a takeover or a block.
 */
@Injectable()
export class UsersRepository {
  find(tx: Tx, { instanceId, id }: UserKey): Promise<User | null> {
    return tx.user.findUnique({ where: { instanceId_id: { instanceId, id } } });
  }

  /** For an id from outside: a 404 unless it is a UUID and this instance's user. */
  async get(tx: Tx, key: UserKey): Promise<User> {
    const user = isUuid(key.id) && (await this.find(tx, key));
    if (!user) throw userNotFound();
    return user;
  }

  findByEmail(tx: Tx, instanceId: string, email: string): Promise<User | null> {
    return tx.user.findUnique({ where: { instanceId_email: { instanceId, email } } });
  }

  lock(tx: Tx, { instanceId, id }: UserKey): Promise<User | null> {
    return this.lockWhere(tx, instanceId, Prisma.sql`u.id = ${id}::uuid`);
  }

  lockByEmail(tx: Tx, instanceId: string, email: string): Promise<User | null> {
    return this.lockWhere(tx, instanceId, Prisma.sql`u.email = ${email}`);
  }

  /** Fails with a unique violation when the address is taken. */
  create(tx: Tx, user: NewUser): Promise<User> {
    return tx.user.create({ data: { id: randomUUID(), ...user } });
  }

  update(tx: Tx, { instanceId, id }: UserKey, changes: UserChanges): Promise<User> {
    return tx.user.update({
      where: { instanceId_id: { instanceId, id } },
      data: { ...changes, updatedAt: new Date() },
    });
  }

  async delete(tx: Tx, { instanceId, id }: UserKey): Promise<void> {
    await tx.user.deleteMany({ where: { instanceId, id } });
  }

  private async lockWhere(tx: Tx, instanceId: string, condition: Prisma.Sql): Promise<User | null> {
    const [user] = await tx.$queryRaw<User[]>`
      SELECT ${USER_COLUMNS} FROM users u WHERE u.instance_id = ${instanceId} AND ${condition} FOR UPDATE`;
    return user ?? null;
  }
}
