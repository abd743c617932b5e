import type { ClientMetadata } from '#domain/clients/client-input.js';
import type { WebhookInput } from '#domain/events/webhooks.repository.js';
import { hasDamage } from '#domain/instances/damage.js';
import type { Connection, Instance } from '#domain/instances/instance.js';
import { isPlainHttp } from '#domain/instances/plain-http.js';
import { DEFAULT_ROLES } from '#domain/instances/roles.js';
import { isRecord } from '#platform/validation/parse-input.js';

type StoredWebhook = Required<WebhookInput> & { instanceId: string };

export interface ConfigExport {
  document: { instances: object[] };
  /** The environment variables that the document reads in place of secrets. */
  variables: string[];
  /** What the document leaves out, or what another server may refuse. */
  notes: string[];
}

/**
 * The config file that describes these instances. Without secrets, it leaves secret keys out, so that applying
 * it keeps the current ones, and refers to each provider, client or webhook secret by a variable of its own.
 * `clients` is keyed by instance id.
 */
export function toConfigFile(
  instances: readonly Instance[],
  clients: ReadonlyMap<string, readonly ClientMetadata[]>,
  webhooks: readonly StoredWebhook[],
  withSecrets: boolean,
): ConfigExport {
  const variables = new Set<string>();
  const notes: string[] = [];
  const webhooksByInstance = groupWebhooks(webhooks);

  function toSecret(words: string, value: string): string {
    return withSecrets ? escapeText(value) : `\${${claimVariable(variables, words)}}`;
  }

  function toClient(subdomain: string, { client_secret: secret, ...fields }: ClientMetadata): object {
    const words = `${subdomain}_client_${fields.client_id}_secret`;
    return {
      ...escapeFields(fields),
      ...(secret !== undefined && { client_secret: toSecret(words, secret) }),
    };
  }

  function toProvider(subdomain: string, { name, enabled, options, secrets }: Connection): object {
    const written = Object.entries(secrets).map(([field, value]): [string, string] => [
      field,
      toSecret(`${subdomain}_${name}_${field}`, value),
    ]);
    return { enabled, ...escapeFields(options), ...Object.fromEntries(written) };
  }

  function toWebhook(subdomain: string, { url, events, secret }: StoredWebhook): object {
    // Named after the host alone, since the rest of the URL may hold a secret.
    const words = `${subdomain}_webhook_${new URL(url).hostname}_secret`;
    return { ...escapeFields({ url, events }), secret: toSecret(words, secret) };
  }

  const entries = instances.map((instance) => {
    const { id, subdomain, environment, connections } = instance;
    const note = (text: string): void => void notes.push(`${subdomain}: ${text}`);
    let ownClients = clients.get(id);
    if (environment === 'production')
      ownClients = ownClients?.flatMap((client) => withoutPlainHttp(client, note));
    return {
      ...escapeFields(plainFields(instance, withSecrets)),
      providers: Object.fromEntries(connections.map((each) => [each.name, toProvider(subdomain, each)])),
      webhooks: webhooksByInstance.get(id)?.map((webhook) => toWebhook(subdomain, webhook)),
      oauth_clients: ownClients?.map((client) => toClient(subdomain, client)),
    };
  });
  return { document: { instances: entries }, variables: [...variables], notes };
}

/** In the order of their URLs, so that every export gives a secret the same variable. */
function groupWebhooks(webhooks: readonly StoredWebhook[]): Map<string, StoredWebhook[]> {
  const byInstance = new Map<string, StoredWebhook[]>();
  for (const webhook of webhooks.toSorted((a, b) => (a.url < b.url ? -1 : 1)))
    byInstance.set(webhook.instanceId, [...(byInstance.get(webhook.instanceId) ?? []), webhook]);
  return byInstance;
}

/**
 * A client keeps its http URIs when its instance moves to production. They no longer work there, and a file that
 * listed them would be refused. A client that has nothing left to do without them is left out.
 */
function withoutPlainHttp(client: ClientMetadata, note: (text: string) => void): ClientMetadata[] {
  const { client_id: id, redirect_uris: uris, post_logout_redirect_uris: logoutUris } = client;
  if (![...uris, ...(logoutUris ?? [])].some(isPlainHttp)) return [client];
  const secure = uris.filter((uri) => !isPlainHttp(uri));
  const grants = client.grant_types.filter((type) => type !== 'authorization_code' || secure.length > 0);
  if (grants.length === 0) {
    note(`left out client ${id}, whose redirect URIs all use http, which production refuses.`);
    return [];
  }
  note(`left out the http URIs of client ${id}, which production refuses.`);
  const secureLogout = logoutUris?.filter((uri) => !isPlainHttp(uri));
  const changes = { redirect_uris: secure, post_logout_redirect_uris: secureLogout, grant_types: grants };
  return [Object.assign({}, client, changes)];
}

/** Only chosen settings are written, so that the others keep following their defaults. */
function plainFields(instance: Instance, withSecrets: boolean): object {
  return {
    app: instance.appName,
    subdomain: instance.subdomain,
    environment: instance.environment,
    publishable_key: instance.publishableKey,
    ...(withSecrets && { secret_key: instance.secretKey }),
    redirect_uris: instance.redirectUris,
    settings: instance.chosenSettings,
    ...(instance.apis.length > 0 && { apis: instance.apis }),
    ...(instance.roles !== DEFAULT_ROLES && !hasDamage(instance, 'roles') && { roles: instance.roles }),
    ...(Object.keys(instance.claims).length > 0 && { claims: instance.claims }),
    ...(Object.keys(instance.branding).length > 0 && { branding: instance.branding }),
  };
}

/** A name that a shell can set, and that no other secret has: `a-b` with `c` and `a` with `b-c` spell alike. */
function claimVariable(taken: Set<string>, words: string): string {
  const base = words.toUpperCase().replace(/\W/g, '_').replace(/^\d/, '_$&');
  let name = base;
  for (let suffix = 2; taken.has(name); suffix++) name = `${base}_${suffix}`;
  taken.add(name);
  return name;
}

function escapeFields(fields: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, escapeValue(value)]));
}

function escapeValue(value: unknown): unknown {
  if (typeof value === 'string') return escapeText(value);
  if (Array.isArray(value)) return value.map(escapeValue);
  return isRecord(value) ? escapeFields(value) : value;
}

/** The file reads `$${` as a literal `${`. */
function escapeText(text: string): string {
  return text.replaceAll('${', () => '$${');
}
