import { Injectable } from '@nestjs/common';
import { Outbound } from '../http/outbound.js';
import type { ExternalIdentity } from '../users/user.js';
import type { Authorization, Client } from './provider.js';
import { ProviderRegistry, type UsableConnection } from './provider-registry.js';
import { toIdentity } from './to-identity.js';

/** For all of one step's requests together, so that the person sees a page within ten seconds. */
const DEADLINE_MS = 8_000;

/** Runs a provider module with a connection's credentials, scopes and deadline. */
@Injectable()
export class ProviderGateway {
  constructor(
    private readonly registry: ProviderRegistry,
    private readonly outbound: Outbound,
  ) {}

  begin(usable: UsableConnection, state: string, chooseAccount: boolean): Promise<Authorization> {
    return usable.provider.begin(this.clientFor(usable), { state, chooseAccount });
  }

  async finish(
    usable: UsableConnection,
    answer: Record<string, string>,
    secrets: Authorization['secrets'],
  ): Promise<ExternalIdentity> {
    const profile = await usable.provider.finish(this.clientFor(usable), answer, secrets);
    return toIdentity(usable.connection.name, profile);
  }

  private clientFor({ connection, provider, credentials, custom }: UsableConnection): Client {
    const signal = AbortSignal.timeout(DEADLINE_MS);
    // A person's consent to built-in credentials is shared by all tenants, so no tenant may widen it.
    const extraScopes = custom ? (connection.options.scopes ?? []) : [];
    return {
      credentials,
      scopes: [...new Set([...provider.defaultScopes, ...extraScopes])],
      callbackUrl: this.registry.callbackUrl(connection),
      send: (url, request) => this.outbound.toTrustedUrl(url, { ...request, signal }),
    };
  }
}
