import { type KoaContextWithOIDC, type Provider, interactionPolicy } from 'oidc-provider';
import type { Instance } from '#domain/instances/instance.js';
import { acrOf, asksForSecondStep } from '../acr.js';
import { offlineDaysOf } from '../token-terms.js';
import { addOrganizationPrompt } from './organization-prompt.js';

const { Check, Prompt } = interactionPolicy;

/** The library's reasons to show a page, and Clowk's. They are asked in this order. */
export function prompts(instance: Instance): interactionPolicy.Prompt[] {
  const policy = interactionPolicy.base();
  for (const name of ['select_account', 'create'])
    policy.add(new Prompt({ name, requestable: true }, () => ({ askedAt: Date.now() })), 0);
  policy
    .get('login')
    ?.checks.add(new Check('step_up', 'a second step is required', 'login_required', lacksSecondStep));

  const consent = policy.get('consent')?.checks;
  consent?.remove('native_client_prompt');
  for (const [reason, error, applies] of [
    // Any program on the device could use such a client's id (RFC 8252 §8.6).
    ['native_client', 'interaction_required', ({ oidc }) => oidc.client?.applicationType === 'native'],
    ['bare_resource', 'consent_required', asksForBareResource],
    // Core §11.
    [
      'offline_access',
      'consent_required',
      ({ oidc }) => offlineDaysOf(oidc.client, oidc.params?.scope) !== null,
    ],
  ] satisfies [string, string, (ctx: KoaContextWithOIDC) => boolean][]) {
    const isOwed = (ctx: KoaContextWithOIDC): boolean =>
      ctx.oidc.client?.first_party !== true && !ctx.oidc.result?.consent && applies(ctx);
    consent?.add(new Check(reason, 'the user must be asked each time', error, isOwed));
  }
  addOrganizationPrompt(policy, instance);
  return policy;
}

/** Makes `acr` follow the session's `amr`, which is all that Clowk stores. */
export function reportAcr({ OIDCContext }: Provider): void {
  Object.defineProperty(OIDCContext.prototype, 'acr', {
    get(this: KoaContextWithOIDC['oidc']) {
      return acrOf(this.session?.amr, this.params?.acr_values);
    },
  });
}

function lacksSecondStep({ oidc }: KoaContextWithOIDC): boolean {
  return asksForSecondStep(oidc.params?.acr_values) && !oidc.session?.amr?.includes('mfa');
}

/** The library asks only about scopes, but an API may accept any token that has its audience. */
function asksForBareResource({ oidc }: KoaContextWithOIDC): boolean {
  const requested = oidc.requestParamScopes;
  return Object.values(oidc.resourceServers ?? {}).some(
    (api) => !api.scope.split(' ').some((scope) => requested.has(scope)),
  );
}
