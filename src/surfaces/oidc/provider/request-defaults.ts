import type { Client, KoaContextWithOIDC, Provider, UnknownObject } from 'oidc-provider';
import { offeredScopes } from '#domain/instances/claim-scopes.js';
import type { Instance } from '#domain/instances/instance.js';
import { findApi } from '#domain/instances/protected-api.js';
import type { Vault } from '#platform/crypto/vault.js';
import { MAX_SCOPES } from '../oidc-input.js';
import type { ProviderServices } from '../provider-services.js';
import { offlineDaysOf, termsOf } from '../token-terms.js';
import { recordIdOf } from './api-tokens.js';

interface Request {
  given: UnknownObject;
  client: Client;
  instance: Instance;
  vault: Vault;
}

/** Returns the parameters to put in place of those that were given. */
type Rule = (request: Request) => UnknownObject | null;

const AUTHORIZING = [audienceAsResource, registeredResource, defaultScope, consentToOfflineAccess];
const RULES: Record<string, Rule[]> = {
  authorization: AUTHORIZING,
  pushed_authorization_request: AUTHORIZING,
  device_authorization: AUTHORIZING,
  client_credentials: [audienceAsResource, registeredResource, serviceScope],
  token: [registeredResource],
  introspection: [tokenByRecord],
  revocation: [tokenByRecord],
};

/** Reads a request as its client meant it. This runs once the client is known, before the library checks the rest. */
export function applyRequestDefaults(
  { OIDCContext: { prototype } }: Provider,
  instance: Instance,
  { vault }: ProviderServices,
): void {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with its context below
  const { entity } = prototype;
  prototype.entity = function (this: KoaContextWithOIDC['oidc'] & { ctx: KoaContextWithOIDC }, name, value) {
    entity.call(this, name, value);
    const { client, route, body, params } = this;
    const given: UnknownObject = { ...(body ?? this.ctx.query) };
    // A pushed request was read when it was pushed.
    if (name !== 'Client' || !client || given.request_uri !== undefined) return;
    const isService = route === 'token' && given.grant_type === 'client_credentials';
    for (const rule of RULES[isService ? 'client_credentials' : route] ?? []) {
      const changes = rule({ given, client, instance, vault });
      // Some routes read their parameters from the body again, after authenticating the client.
      for (const target of [given, params, body]) Object.assign(target ?? {}, changes);
    }
  };
}

/** Auth0's SDKs name an API by `audience`. One that is not registered is ignored, like any unknown parameter. */
function audienceAsResource({ given, instance }: Request): UnknownObject | null {
  const { audience, resource } = given;
  return !resource && typeof audience === 'string' && findApi(instance.apis, audience)
    ? { resource: audience }
    : null;
}

function registeredResource({ given, instance }: Request): UnknownObject | null {
  const audiences = new Set(resourcesIn(given).map((uri) => findApi(instance.apis, uri)?.audience ?? uri));
  if (audiences.size === 0) return null;
  return { resource: audiences.size === 1 ? [...audiences][0] : [...audiences] };
}

/** RFC 6749 §3.3. Without this, the person would allow a request that grants nothing. */
function defaultScope({ given, client, instance }: Request): UnknownObject | null {
  if (Array.isArray(given.scope)) return null;
  const offered = offeredScopes(instance);
  const asked = wordsIn(given.scope);
  const named = asked.filter((scope) => scope !== 'offline_access');
  if (named.some((scope) => offered.has(scope))) return null;

  const ofApis = resourcesIn(given).flatMap((uri) => findApi(instance.apis, uri)?.scopes ?? []);
  const usual = given.resource ? ofApis : ['profile', 'email'];
  const allowed = new Set(wordsIn(client.scope));
  const defaults = [
    wordsIn(termsOf(client).default_scope),
    // A mistyped scope must not bring more than the right one would.
    named.length > 0 ? ['openid'] : ['openid', ...usual],
    named.length > 0 ? [] : [...allowed].filter((scope) => scope !== 'offline_access'),
  ]
    .map((scopes) =>
      scopes.filter((scope) => offered.has(scope) && (allowed.size === 0 || allowed.has(scope))),
    )
    .find((scopes) => scopes.length > 0);
  // When the client may have none of them, the library refuses `openid` as an invalid scope.
  return { scope: [...new Set([...asked, ...(defaults ?? ['openid'])])].slice(0, MAX_SCOPES).join(' ') };
}

/** A service gets no scope that neither it nor an administrator has named. */
function serviceScope({ given, client }: Request): UnknownObject | null {
  const scope = termsOf(client).default_scope;
  return !given.scope && scope ? { scope } : null;
}

/** The library drops `offline_access` unless `prompt` has `consent` (Core §11), which few clients send. */
function consentToOfflineAccess({ given, client }: Request): UnknownObject | null {
  const prompts = wordsIn(given.prompt);
  if (offlineDaysOf(client, given.scope) === null || Array.isArray(given.prompt) || prompts.includes('none'))
    return null;
  return { prompt: [...new Set([...prompts, 'consent'])].join(' ') };
}

/** The library refuses to look up a token that has the form of a JWT. */
function tokenByRecord({ given: { token }, vault }: Request): UnknownObject | null {
  return typeof token === 'string' && token !== '' ? { token: recordIdOf(vault, token) } : null;
}

function resourcesIn({ resource }: UnknownObject): string[] {
  return [resource].flat().filter((uri): uri is string => typeof uri === 'string' && uri !== '');
}

function wordsIn(value: unknown): string[] {
  return typeof value === 'string' ? value.split(' ').filter(Boolean) : [];
}
