import { Injectable } from '@nestjs/common';
import { ClientInput, type ClientMetadata, completeClient } from '#domain/clients/client-input.js';
import { WebhookInput } from '#domain/events/webhooks.repository.js';
import { BrandingInput } from '#domain/instances/branding.js';
import { type CustomClaims, parseCustomClaims } from '#domain/instances/custom-claims.js';
import { SettingsInput } from '#domain/instances/instance-settings.js';
import type { Connection, Instance } from '#domain/instances/instance.js';
import { type ProtectedApi, parseApi } from '#domain/instances/protected-api.js';
import { assertWithinCeilings } from '#domain/instances/quotas.js';
import { registrationProblem } from '#domain/instances/redirect-uri.js';
import { type Roles, parseRoles } from '#domain/instances/roles.js';
import { assertSubdomainAllowed } from '#domain/instances/subdomain.js';
import { ProviderRegistry } from '#flows/providers/provider-registry.js';
import { ServerConfig } from '#platform/config/server-config.js';
import { atPath, parseInput } from '#platform/validation/parse-input.js';
import { InvalidInput } from '#platform/validation/public-error.js';
import { excerpt } from '#platform/validation/text.js';
import type { InstanceChanges } from './instance-input.js';
import { planConnection } from './plan-connection.js';

const MAX_CONNECTIONS = 50;

/** What an instance will be once some changes are made. */
export interface Plan extends Pick<Instance, 'environment' | 'chosenSettings' | 'branding'> {
  redirectUris: string[];
  apis: ProtectedApi[] | undefined;
  /** Empty for the default roles. */
  roles: Roles | undefined;
  claims: CustomClaims | undefined;
  clients: ClientMetadata[];
  webhooks: WebhookInput[] | undefined;
  /** Those that change, by name. Null removes one. */
  connections: [string, Connection | null][];
}

/** Every check of an instance's changes that needs no database. */
@Injectable()
export class EntryValidator {
  constructor(
    private readonly registry: ProviderRegistry,
    private readonly config: ServerConfig,
  ) {}

  /** With `replace`, a connection or the branding is stated whole, as the config file does. */
  check(changes: InstanceChanges, current?: Instance, replace = false): Plan {
    const subdomain = changes.subdomain?.toLowerCase();
    if (subdomain !== undefined && subdomain !== current?.subdomain)
      assertSubdomainAllowed(subdomain, this.config);
    const environment = changes.environment ?? current?.environment ?? 'development';
    const redirectUris = changes.redirect_uris ?? current?.redirectUris ?? [];
    redirectUris.forEach((uri, index) => {
      const problem = registrationProblem(uri, environment);
      if (problem !== null) throw new InvalidInput(`redirect_uris[${index}]`, `“${excerpt(uri)}” ${problem}`);
    });
    const settings: Instance['chosenSettings'] = parseInput(
      SettingsInput,
      changes.settings ?? {},
      'settings',
    );
    if (current) assertWithinCeilings(current, settings);
    const branding: Instance['branding'] = parseInput(BrandingInput, changes.branding ?? {}, 'branding');
    return {
      environment,
      redirectUris: [...new Set(redirectUris)],
      chosenSettings: { ...current?.chosenSettings, ...settings },
      branding: { ...(replace && changes.branding ? {} : current?.branding), ...branding },
      apis: changes.apis?.map((api, index) => parseApi(api, `apis[${index}]`)),
      roles: changes.roles === null ? {} : changes.roles && parseRoles(changes.roles),
      claims: changes.claims === null ? {} : changes.claims && parseCustomClaims(changes.claims),
      clients: (changes.oauth_clients ?? []).map((client, index) =>
        atPath(`oauth_clients[${index}]`, () => completeClient(parseInput(ClientInput, client), environment)),
      ),
      webhooks: changes.webhooks?.map((webhook, index) =>
        parseInput(WebhookInput, webhook, `webhooks[${index}]`),
      ),
      connections: this.planConnections(changes.providers ?? {}, current?.connections ?? [], replace),
    };
  }

  private planConnections(
    changes: Record<string, unknown>,
    current: readonly Connection[],
    replace: boolean,
  ): Plan['connections'] {
    const kept = current.filter(({ name }) => !Object.hasOwn(changes, name));
    if (kept.length + Object.values(changes).filter(Boolean).length > MAX_CONNECTIONS) {
      throw new InvalidInput('providers', `can hold at most ${MAX_CONNECTIONS} connections`);
    }
    return Object.entries(changes).flatMap(([name, value]): Plan['connections'] => {
      const existing = current.find((connection) => connection.name === name);
      if (value === null) return existing ? [[name, null]] : [];
      return [[name, planConnection(this.registry, name, value, existing, replace)]];
    });
  }
}
