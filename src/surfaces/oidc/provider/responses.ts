import type { KoaContextWithOIDC, Provider } from 'oidc-provider';
import type { Instance } from '#domain/instances/instance.js';
import { ROUTES } from '../oidc-routes.js';
import type { ProviderServices } from '../provider-services.js';
import { fullScopeOf } from './api-tokens.js';

/** Where clients need another answer than the library gives. */
export function adjustResponses(
  provider: Provider,
  instance: Instance,
  { clients, database }: ProviderServices,
): void {
  // Registration takes no credential, so a page at any origin may call it.
  provider.use(async (ctx, next) => {
    const isRegistration = ctx.path === ROUTES.registration;
    if (isRegistration) ctx.set('access-control-allow-origin', '*');
    if (!isRegistration || ctx.method !== 'OPTIONS') {
      await next();
      return;
    }
    ctx.status = 204;
    ctx.set({
      'access-control-allow-methods': 'POST',
      'access-control-allow-headers': '*, authorization',
      'access-control-max-age': '3600',
    });
  });

  provider.use(async (ctx, next) => {
    await next();
    const { route, client } = (ctx as Partial<KoaContextWithOIDC>).oidc ?? {};
    // Some clients try to parse any body that has a type.
    if (route === 'revocation' && ctx.status === 200) ctx.remove('content-type');
    if (route === 'token' && ctx.status === 200) {
      const scope = fullScopeOf(ctx as KoaContextWithOIDC, instance);
      if (scope) Object.assign(ctx.body as object, { scope });
    }
    // RFC 7591 §3.2.1: the answer is what was registered.
    if (route === 'registration' && ctx.status === 201 && client) {
      const kept = await clients.find(database, instance.id, client.clientId);
      const { client_id_issued_at, client_secret_expires_at } = client.metadata();
      ctx.body = Object.assign({ client_id_issued_at, client_secret_expires_at }, kept?.metadata);
    }
  });
}
