import { ClientInput } from '#domain/clients/client-input.js';
import { MAX_CLIENTS } from '#domain/clients/clients.repository.js';
import { MAX_WEBHOOKS, WebhookInput } from '#domain/events/webhooks.repository.js';
import { BrandingInput } from '#domain/instances/branding.js';
import { SettingsInput } from '#domain/instances/instance-settings.js';
import type { InstanceEnvironment } from '#domain/instances/instance.js';
import { ApiInput } from '#domain/instances/protected-api.js';
import { MAX_REDIRECT_URI_LENGTH } from '#domain/instances/redirect-uri.js';
import { DNS_LABEL } from '#domain/instances/subdomain.js';
import { Nested, NestedList, OneOf, Text, TextList } from '#platform/validation/fields.js';

export const APP_NAME = { max: 100, format: [/\S/, 'more than spaces'] as [RegExp, string] };

/** Changes to an instance. What is left out stays as it is. */
export class InstanceChanges {
  @Text({ ...APP_NAME, description: 'The app’s name. Instances with the same name share one app.' })
  app?: string;

  @Text({ max: 63, format: [DNS_LABEL, 'letters, digits and inner hyphens'] })
  subdomain?: string;

  @OneOf(['development', 'production'])
  environment?: InstanceEnvironment;

  @Text({ min: 8, max: 100, format: [/^pk_[\w-]+$/, '"pk_" and then letters, digits, "_" or "-"'] })
  publishable_key?: string;

  // RFC 7518 §3.2: an HS256 key has at least 256 bits.
  @Text({ min: 32, max: 256, format: [/^sk_[!-~]+$/, '"sk_" and then printable ASCII with no spaces'] })
  secret_key?: string;

  @TextList(200, { max: MAX_REDIRECT_URI_LENGTH })
  redirect_uris?: string[];

  @Nested({ type: () => SettingsInput })
  settings?: Record<string, unknown>;

  @Nested({ type: () => BrandingInput })
  branding?: Record<string, unknown>;

  @Nested({ description: 'Connections by name. Null removes one.' })
  providers?: Record<string, unknown>;

  @NestedList(100, { type: () => ApiInput })
  apis?: unknown[];

  @Nested({
    nullable: true,
    description: 'Each role’s permissions. Replaced as a whole; null restores the default.',
  })
  roles?: Record<string, unknown> | null;

  @Nested({
    nullable: true,
    description: 'Each custom claim’s source, such as `metadata.plan`. Replaced as a whole.',
  })
  claims?: Record<string, unknown> | null;

  @NestedList(200, { type: () => ClientInput, description: 'Each is created or replaced, by `client_id`.' })
  oauth_clients?: unknown[];

  @NestedList(MAX_WEBHOOKS, {
    type: () => WebhookInput,
    description: 'Replaces the list. One whose URL stays keeps its secret and its log.',
  })
  webhooks?: unknown[];
}

/** An instance in the config file. A request brings clients a few at a time, but an export lists them all. */
export class ConfigEntryInput extends InstanceChanges {
  @NestedList(MAX_CLIENTS)
  override oauth_clients?: unknown[];
}
