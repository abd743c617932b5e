import { Injectable } from '@nestjs/common';
import { valueOfSource } from '#domain/instances/custom-claims.js';
import type { Instance } from '#domain/instances/instance.js';
import {
  type ListedMembership,
  MembershipSearchRepository,
} from '#domain/organizations/membership-search.repository.js';
import { MembershipsRepository } from '#domain/organizations/memberships.repository.js';
import { NO_ORGANIZATION, type Organization } from '#domain/organizations/organization.js';
import { TokenIssuer, type UnsignedToken } from '#domain/tokens/token-issuer.js';
import { readEmailAddress } from '#domain/users/typed-email.js';
import type { User } from '#domain/users/user.js';
import { UsersRepository } from '#domain/users/users.repository.js';
import { Database } from '#platform/database/database.js';
import type { Page } from '#platform/search/keyset.js';

/** A user with more organizations has one typed rather than chosen from a list. */
const MAX_CHOICES = 50;

/** The user, or else what is wrong with the address. Then their token, or else what is wrong with the organization. */
export type Preview =
  | { user?: undefined; problem: string }
  | ({ user: User; choices: Page<ListedMembership> } & ({ token: PreviewedToken } | { problem: string }));

export interface PreviewedToken extends UnsignedToken {
  organization: Organization | null;
  /** The custom claims whose source has no value here. */
  withoutValue: string[];
}

@Injectable()
export class TokenPreviewer {
  constructor(
    private readonly database: Database,
    private readonly users: UsersRepository,
    private readonly memberships: MembershipsRepository,
    private readonly search: MembershipSearchRepository,
    private readonly issuer: TokenIssuer,
  ) {}

  /** With an empty `reference` it takes the organization that they joined last, if organizations are on. */
  async of(instance: Instance, typedEmail: string, reference: string): Promise<Preview> {
    const email = readEmailAddress(typedEmail);
    if (email === null) return { problem: 'Enter an address like name@example.com.' };
    const user = await this.users.findByEmail(this.database, instance.id, email);
    if (!user) return { problem: 'No user has this address.' };

    const choices = await this.search.organizationsOf(instance, user.id, '', { limit: MAX_CHOICES });
    const newest = instance.settings.organizations === 'off' ? undefined : choices.rows[0]?.orgId;
    const chosen = reference || (newest ?? NO_ORGANIZATION);
    const membership =
      chosen === NO_ORGANIZATION ? null : await this.memberships.find(this.database, user, chosen);
    if (!membership && chosen !== NO_ORGANIZATION)
      return { user, choices, problem: 'They are not a member of that organization.' };

    const organization = membership?.organization ?? null;
    const withoutValue = Object.entries(instance.claims).flatMap(([claim, source]) =>
      valueOfSource(source, { user, organization }) === undefined ? claim : [],
    );
    const token = await this.issuer.preview(instance, user, membership);
    return { user, choices, token: { ...token, organization, withoutValue } };
  }
}
