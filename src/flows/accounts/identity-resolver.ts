import { Injectable } from '@nestjs/common';
import type { AuditedTx } from '#domain/events/event.js';
import { isPlaceholder } from '#domain/users/email-address.js';
import { IdentitiesRepository } from '#domain/users/identities.repository.js';
import { ProviderTokensRepository } from '#domain/users/provider-tokens.repository.js';
import type { ExternalIdentity, SignUpCheck, User } from '#domain/users/user.js';
import { type UserChanges, UsersRepository } from '#domain/users/users.repository.js';
import { randomText } from '#platform/crypto/random.js';
import type { Tx } from '#platform/database/db.js';
import { AddressOwnership } from './address-ownership.js';

/** Finds or creates the user behind a provider's identity. */
@Injectable()
export class IdentityResolver {
  constructor(
    private readonly users: UsersRepository,
    private readonly identities: IdentitiesRepository,
    private readonly ownership: AddressOwnership,
    private readonly tokens: ProviderTokensRepository,
  ) {}

  /** The identity's user, locked. When it has none, the identity itself stays locked, ready for `linkNew`. */
  async lockKnown(tx: AuditedTx, instanceId: string, identity: ExternalIdentity): Promise<User | null> {
    let user = await this.identities.lockOwner(tx, instanceId, identity);
    if (!user) {
      await lockIdentity(tx, instanceId, identity);
      user = await this.identities.lockOwner(tx, instanceId, identity);
    }
    return user && this.updateFrom(tx, user, identity);
  }

  /** Links an identity to a locked user. Null when it is another user's. */
  async attach(
    tx: AuditedTx,
    user: User,
    identity: ExternalIdentity,
  ): Promise<{ user: User; isNew: boolean } | null> {
    await lockIdentity(tx, user.instanceId, identity);
    const owner = await this.identities.findOwner(tx, user.instanceId, identity);
    if (owner && owner.id !== user.id) return null;
    if (!owner) await this.identities.link(tx, user, identity);
    return { user: await this.updateFrom(tx, user, identity), isNew: !owner };
  }

  /** Keeps the provider's tokens, and takes from its profile what the user lacks. */
  private async updateFrom(tx: AuditedTx, user: User, identity: ExternalIdentity): Promise<User> {
    const { issuer, subject, tokens } = identity;
    if (tokens) await this.tokens.keep(tx, { instanceId: user.instanceId, issuer, subject }, tokens);
    return this.fillGaps(tx, user, identity);
  }

  /** Returns the user locked. Two identities that race for one address end in a unique violation: run it again. */
  async linkNew(
    tx: AuditedTx,
    instanceId: string,
    identity: ExternalIdentity,
    assertMaySignUp: SignUpCheck,
  ): Promise<User> {
    const { email, name, avatarUrl } = identity;
    const user =
      email !== null && identity.emailVerified
        ? await this.ownership.claim(tx, { instanceId, email, name, avatarUrl }, assertMaySignUp)
        : await this.createUnverified(tx, instanceId, identity, assertMaySignUp);
    await this.identities.link(tx, user, identity);
    return this.updateFrom(tx, user, identity);
  }

  /** An unverified address links to nobody. When it is taken, the newcomer gets a placeholder instead. */
  private async createUnverified(
    tx: AuditedTx,
    instanceId: string,
    identity: ExternalIdentity,
    assertMaySignUp: SignUpCheck,
  ): Promise<User> {
    let email = `${randomText(8)}.${identity.placeholder}`;
    for (const candidate of [identity.email, identity.placeholder]) {
      if (candidate === null || (await this.users.findByEmail(tx, instanceId, candidate))) continue;
      email = candidate;
      break;
    }
    await assertMaySignUp(email);
    return this.users.create(tx, { instanceId, email, name: identity.name, avatarUrl: identity.avatarUrl });
  }

  /** A provider fills what the user lacks. It never replaces a name or a real address. */
  private async fillGaps(tx: AuditedTx, user: User, identity: ExternalIdentity): Promise<User> {
    const changes: UserChanges = {};
    if (user.name === null && identity.name !== null) changes.name = identity.name;
    if (identity.avatarUrl !== null && identity.avatarUrl !== user.avatarUrl)
      changes.avatarUrl = identity.avatarUrl;

    const proven = identity.emailVerified ? identity.email : null;
    if (proven !== null && user.emailVerifiedAt === null) {
      const adopt = isPlaceholder(user.email) && !(await this.users.findByEmail(tx, user.instanceId, proven));
      if (adopt || proven === user.email)
        Object.assign(changes, { email: proven, emailVerifiedAt: new Date() });
    }
    return Object.keys(changes).length > 0 ? this.users.update(tx, user, changes) : user;
  }
}

function lockIdentity(tx: Tx, instanceId: string, { issuer, subject }: ExternalIdentity): Promise<void> {
  return tx.lock(`identity ${instanceId} ${issuer} ${subject}`);
}
