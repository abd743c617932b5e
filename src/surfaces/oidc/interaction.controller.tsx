import { Controller, Get, Param, Post } from '@nestjs/common';
import type { Interaction } from 'oidc-provider';
import type { ClientMetadata } from '#domain/clients/client-input.js';
import { ClientsRepository } from '#domain/clients/clients.repository.js';
import { ConsentsRepository } from '#domain/clients/consents.repository.js';
import { AuditLog } from '#domain/events/audit-log.js';
import { userAt } from '#domain/events/event.js';
import { offeredScopes } from '#domain/instances/claim-scopes.js';
import { ASK_AGAIN } from '#flows/sign-in/destination.js';
import { CurrentVisit, HostedPages } from '#surfaces/pages/page-access.js';
import type { Visit } from '#surfaces/pages/visit.js';
import { consentEntryFor } from './claim-sharing.js';
import { ConsentPage } from './consent.page.js';
import { InteractionOrganization } from './interaction-organization.js';
import { finish, isSameSession, newLogin } from './interaction-results.js';
import { InteractionSignIn, signInLink } from './interaction-sign-in.js';
import { PendingInteractions } from './pending-interactions.js';
import { offlineDaysOf } from './token-terms.js';

/** Where the provider sends a browser that must sign in, choose an organization or consent. */
@Controller('oauth/interaction/:uid')
@HostedPages()
export class InteractionController {
  constructor(
    private readonly audit: AuditLog,
    private readonly interactions: PendingInteractions,
    private readonly signIn: InteractionSignIn,
    private readonly organization: InteractionOrganization,
    private readonly clients: ClientsRepository,
    private readonly consents: ConsentsRepository,
  ) {}

  @Get()
  async show(@CurrentVisit() visit: Visit, @Param('uid') uid: string): Promise<string> {
    const pending = await this.interactions.load(visit, uid);
    const { interaction, params, client, current } = pending;
    const { name } = interaction.prompt;
    if (name !== 'consent' && name !== 'organization') return this.signIn.answer(visit, pending);
    if (!current || !isSameSession(pending)) return finish(visit, interaction, newLogin(pending) ?? {});
    if (name === 'organization') return this.organization.answer(visit, pending, current.user);
    if (client.first_party === true) return finish(visit, interaction, { consent: {} });

    visit.useLanguageOf(params);
    const page = (
      <ConsentPage
        visit={visit}
        client={client}
        user={current.user}
        entries={requestedEntries(visit, interaction)}
        organizationName={sharedOrganization(interaction)?.name}
        offlineDays={offlineDaysOf(client, params.scope)}
        redirectUri={params.redirect_uri}
        otherAccountLink={signInLink('/sign-in', pending, ASK_AGAIN)}
      />
    );
    return visit.standalonePage(page, { formsLeave: true });
  }

  @Post()
  async decide(@CurrentVisit() visit: Visit, @Param('uid') uid: string): Promise<string> {
    const pending = await this.interactions.load(visit, uid);
    const { interaction, client, current } = pending;
    if (visit.field('intent') !== 'allow')
      return finish(visit, interaction, { error: 'access_denied', error_description: 'The user declined' });
    if (interaction.prompt.name !== 'consent' || !current || !isSameSession(pending))
      return finish(visit, interaction, {});
    await this.audit.transaction(userAt(visit.device), async (tx) => {
      // A client with a metadata document is stored only once somebody has allowed it.
      if (client.document)
        await this.clients.saveDocument(tx, visit.instance.id, client.document as ClientMetadata);
      await this.consents.allow(tx, current.user, client.clientId, requestedEntries(visit, interaction));
    });
    return finish(visit, interaction, { consent: {} });
  }
}

/** The organization that the provider had settled on when it asked for consent. The page names it, and only it is allowed. */
function sharedOrganization({ prompt }: Interaction): { id: string; name: string } | undefined {
  return prompt.details.organization as { id: string; name: string } | undefined;
}

/** The request's scopes, as a consent records them. An API that is asked for with no scope goes by its audience. */
function requestedEntries({ instance }: Visit, interaction: Interaction): string[] {
  const [{ params }, organization] = [interaction, sharedOrganization(interaction)];
  const asked = typeof params.scope === 'string' ? params.scope.split(' ') : [];
  const known = offeredScopes(instance);
  const apis = instance.apis.filter((api) => [params.resource].flat().includes(api.audience));
  return [
    ...asked.filter((scope) => known.has(scope)),
    ...(organization ? [consentEntryFor(instance, organization.id)] : []),
    ...apis.flatMap(({ audience, scopes }) => {
      const wanted = scopes.filter((scope) => asked.includes(scope));
      return (wanted.length > 0 ? wanted : [audience]).map((scope) => `${audience} ${scope}`);
    }),
  ];
}
