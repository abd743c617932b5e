import { type AdapterPayload, type Configuration, type Provider, errors } from 'oidc-provider';
import { documentHostOf } from '#domain/clients/client-document.js';
import { type ClientMetadata, DEVICE_GRANT, GRANT_TYPES, TOKEN_TERMS } from '#domain/clients/client-input.js';
import { offeredScopes } from '#domain/instances/claim-scopes.js';
import { clientDamage, describeDamage } from '#domain/instances/damage.js';
import { type Instance, isUnexpired } from '#domain/instances/instance.js';
import { isPlainHttp } from '#domain/instances/plain-http.js';
import { isLoopback } from '#domain/instances/redirect-uri.js';
import { secretsEqual } from '#platform/crypto/digest.js';
import { ArtifactAdapter } from './artifact-adapter.js';
import { asOAuthError, readSelfDescribed } from './self-described.js';

export class ClientAdapter extends ArtifactAdapter {
  override async find(id: string): Promise<AdapterPayload | undefined> {
    const { instance, services } = this;
    if (id === instance.publishableKey) return toProviderMetadata(instance, firstPartyClient(instance));
    // Such a client is whatever its document says now, and nothing once the instance stops accepting documents.
    if (documentHostOf(id) !== null) return undefined;
    const client = await services.clients.find(services.database, instance.id, id);
    if (client?.damaged) throw new errors.InvalidClient(describeDamage(clientDamage(id)));
    return client
      ? { ...toProviderMetadata(instance, client.metadata), self_registered: client.dynamic }
      : undefined;
  }

  /** Dynamic registration (RFC 7591). */
  override async upsert(_id: string, payload: AdapterPayload): Promise<void> {
    const { clients, audit, config } = this.services;
    try {
      const metadata = readSelfDescribed(payload, this.instance, config);
      await audit.transaction({ type: 'system' }, (tx) => clients.save(tx, this.instance.id, metadata, true));
    } catch (error) {
      throw asOAuthError(error, errors.InvalidClientMetadata);
    }
  }
}

/** Clowk's own fields of a client. A client that describes itself may name scopes that only other servers offer. */
export function extraClientMetadata(instance: Instance): Configuration['extraClientMetadata'] {
  return {
    properties: ['first_party', 'self_registered', ...TOKEN_TERMS],
    validator(_ctx, field, _value, metadata) {
      if (field !== 'self_registered') return;
      if (typeof metadata.scope === 'string')
        metadata.scope = offeredAmong(instance, metadata.scope) || undefined;
      // The default response type would make the library ask such a client for a redirect URI.
      if (isOnlyForDevices(metadata)) Object.assign(metadata, { response_types: [] });
    },
  };
}

function isOnlyForDevices({ grant_types: grants, redirect_uris: uris }: Record<string, unknown>): boolean {
  const hasUris = Array.isArray(uris) && uris.length > 0;
  return (
    !hasUris &&
    Array.isArray(grants) &&
    grants.includes(DEVICE_GRANT) &&
    !grants.includes('authorization_code')
  );
}

function offeredAmong(instance: Instance, scope: string): string {
  const offered = offeredScopes(instance);
  return scope
    .split(' ')
    .filter((name) => offered.has(name))
    .join(' ');
}

function firstPartyClient({
  publishableKey,
  secretKey,
  displayName,
  redirectUris,
}: Instance): ClientMetadata {
  const uris = redirectUris.filter((uri) => !uri.includes('*'));
  return {
    client_id: publishableKey,
    client_secret: secretKey,
    client_name: displayName,
    token_endpoint_auth_method: 'client_secret_basic',
    redirect_uris: uris,
    post_logout_redirect_uris: uris,
    grant_types: GRANT_TYPES.filter((type) => type !== 'authorization_code' || uris.length > 0),
    first_party: true,
  };
}

export function toProviderMetadata(instance: Instance, client: ClientMetadata): AdapterPayload {
  // A public client that is not on https could be any program on the device, so the person is asked each time.
  const native =
    client.token_endpoint_auth_method === 'none' &&
    client.redirect_uris.some((uri) => !uri.startsWith('https:'));
  return Object.assign({}, client as unknown as AdapterPayload, {
    application_type: native ? 'native' : (client.application_type ?? 'web'),
    response_types: client.grant_types.includes('authorization_code') ? ['code'] : [],
    scope: client.scope ? offeredAmong(instance, client.scope) || 'openid' : undefined,
    backchannel_logout_session_required: Boolean(client.backchannel_logout_uri),
  });
}

/** Where Clowk's rules for clients differ from the library's. */
export function adaptClients({ Client }: Provider, instance: Instance): void {
  // Clowk checks URIs when they are registered, and lets one client have both web and native ones.
  Object.assign((Client as unknown as { Schema: { prototype: object } }).Schema.prototype, {
    redirectUris: () => undefined,
  });
  // A URI that was registered in development stays stored when the instance moves to production.
  const isInsecure = (uri: string): boolean => instance.environment === 'production' && isPlainHttp(uri);
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with its client below
  const isLogoutUri = Client.prototype.postLogoutRedirectUriAllowed;
  Client.prototype.postLogoutRedirectUriAllowed = function (uri) {
    return !isInsecure(uri) && isLogoutUri.call(this, uri);
  };
  Client.prototype.redirectUriAllowed = function (uri) {
    if (isInsecure(uri)) return false;
    const registered = this.redirectUris ?? [];
    return (
      registered.includes(uri) ||
      (this.clientId !== instance.publishableKey &&
        registered.some((each) => differsOnlyInLoopbackPort(each, uri)))
    );
  };
  // During a rotation, the first-party client may use any key that the API accepts.
  Client.prototype.compareClientSecret = function (given) {
    const secrets =
      this.clientId === instance.publishableKey
        ? instance.secretKeys.filter(isUnexpired).map((key) => key.value)
        : [this.clientSecret];
    return secrets.some((secret) => secret !== undefined && secretsEqual(secret, given));
  };
}

/** RFC 8252 §7.3. */
function differsOnlyInLoopbackPort(registered: string, uri: string): boolean {
  const withoutPort = (text: string): string => text.replace(/^(http:\/\/[^/?#@]+?):\d{1,5}(?=[/?]|$)/, '$1');
  return withoutPort(registered) === withoutPort(uri) && isLoopback(new URL(registered)) && URL.canParse(uri);
}
