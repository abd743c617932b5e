import type { Connection, Instance } from '#domain/instances/instance.js';
import type { ProviderRegistry } from '#flows/providers/provider-registry.js';
import type { Item } from '#platform/http/item.js';
import { anyObject, boolean, itemOf, listOf, object, oneOf, string, time } from '#platform/http/operation.js';

export const RELEASED_WORKSPACE_ID = { ...string, description: 'The earlier name of `workspace_id`.' };

export const CONNECTION = itemOf('connection', {
  ...object({
    name: string,
    type: string,
    enabled: boolean,
    usable: boolean,
    damaged: boolean,
    callback_url: string,
    stored_secrets: listOf(string),
  }),
  additionalProperties: true,
});

export const INSTANCE = itemOf(
  'instance',
  object(
    {
      app: string,
      app_id: string,
      workspace_id: string,
      organization_id: RELEASED_WORKSPACE_ID,
      subdomain: string,
      url: string,
      environment: oneOf('development', 'production'),
      publishable_key: string,
      redirect_uris: listOf(string),
      settings: anyObject,
      branding: anyObject,
      providers: anyObject,
      apis: listOf(object({ audience: string, scopes: listOf(string) }, { scope_descriptions: anyObject })),
      roles: anyObject,
      claims: anyObject,
      domains: listOf(string),
      damaged: boolean,
      damage: listOf(object({ part: string, cause: string, cure: string })),
      managed_fields: listOf(string),
      created_at: time,
    },
    { secret_key: { ...string, description: 'Only in the answer that creates the instance.' } },
  ),
);

export function instanceItem(instance: Instance, registry: ProviderRegistry): Item {
  const data = {
    app: instance.appName,
    app_id: instance.appId,
    workspace_id: instance.workspaceId,
    organization_id: instance.workspaceId,
    subdomain: instance.subdomain,
    url: instance.url,
    environment: instance.environment,
    publishable_key: instance.publishableKey,
    redirect_uris: instance.redirectUris,
    settings: instance.settings,
    branding: instance.branding,
    providers: Object.fromEntries(
      instance.connections.map((each) => [each.name, connectionItem(instance, each, registry).data]),
    ),
    apis: instance.apis,
    roles: instance.roles,
    claims: instance.claims,
    domains: instance.domains.filter(({ verified }) => verified).map(({ domain }) => domain),
    damaged: instance.damage.length > 0,
    damage: instance.damage.map(({ part, cause, cure }) => ({ part, cause, cure })),
    managed_fields: instance.managedFields,
    created_at: instance.createdAt,
  };
  return { id: instance.id, resource: 'instance', data };
}

/** Names the secrets that are stored, and shows none. */
export function connectionItem(instance: Instance, connection: Connection, registry: ProviderRegistry): Item {
  const { id, name, type, enabled, options, secrets } = connection;
  const usable = registry.findUsable(instance, name) !== undefined;
  const data = {
    ...options,
    name,
    type,
    enabled,
    usable,
    damaged: connection.damaged === true,
    callback_url: registry.callbackUrl(connection),
    stored_secrets: Object.keys(secrets),
  };
  return { id, resource: 'connection', data };
}
