import { Injectable } from '@nestjs/common';
import { userAt } from '#domain/events/event.js';
import type { Instance } from '#domain/instances/instance.js';
import { OrganizationInvitations } from '#domain/organizations/invitations.js';
import type { Invitation, OpenInvitation } from '#domain/organizations/invitations.repository.js';
import { OrganizationEditor } from '#domain/organizations/organization-editor.js';
import { readReference } from '#domain/organizations/slug.js';
import type { SignedIn } from '#domain/sessions/session.js';
import type { User } from '#domain/users/user.js';
import { Database } from '#platform/database/database.js';
import type { Attempt, Outcome } from './attempt.js';
import { findDestination, resolveDestination } from './destination.js';
import { SignInCompletion } from './sign-in-completion.js';

/** What a signed-in person does on the way to a token: choose an organization, create one, or accept an invitation. */
@Injectable()
export class OrganizationFlow {
  constructor(
    private readonly database: Database,
    private readonly editor: OrganizationEditor,
    private readonly invitations: OrganizationInvitations,
    private readonly completion: SignInCompletion,
  ) {}

  /** `organization` is an id, a slug or `NO_ORGANIZATION`. With null, the sign-in settles it as any other does. */
  choose(
    attempt: Attempt,
    { session }: SignedIn,
    organization: string | null,
    invitation?: Invitation,
  ): Promise<Outcome> {
    const query = { ...attempt.destination.params, organization: organization ?? undefined };
    return this.completion.complete(
      { ...attempt, destination: resolveDestination(attempt.instance, query) },
      { kind: 'session', session, isFollowUp: true, invitation },
    );
  }

  async create(attempt: Attempt, current: SignedIn, name: string): Promise<Outcome> {
    const authority = { actor: userAt(attempt.device), instance: attempt.instance, userId: current.user.id };
    const { id } = await this.editor.create(authority, { name });
    return this.choose(attempt, current, id);
  }

  /** Ends at the attempt's own destination, since an app is waiting there. */
  acceptInPicker(attempt: Attempt, current: SignedIn, invitation: Invitation): Promise<Outcome> {
    return this.choose(attempt, current, invitation.orgId, invitation);
  }

  /** Ends at the invitation's redirect URI if the instance still accepts it, or else at its default, or the account page. */
  acceptByLink(attempt: Attempt, current: SignedIn, invitation: Invitation): Promise<Outcome> {
    const { instance } = attempt;
    const { ui_locales } = attempt.destination.params;
    const destination =
      findDestination(instance, { ui_locales, redirect_uri: invitation.redirectUri ?? undefined }) ??
      findDestination(instance, { ui_locales }) ??
      resolveDestination(instance, { return_to: '/account' });
    return this.choose({ ...attempt, destination }, current, invitation.orgId, invitation);
  }

  /** Newest first. Someone who has not proven their address is shown none. */
  async invitationsOf(instance: Instance, user: User): Promise<OpenInvitation[]> {
    return user.emailVerifiedAt ? this.invitations.pendingFor(this.database, instance, user.email) : [];
  }

  /** The one among them to the organization that an id or a slug names. */
  async invitationTo(instance: Instance, user: User, reference: string): Promise<OpenInvitation | undefined> {
    const named = readReference(reference);
    if (!named) return undefined;
    return (await this.invitationsOf(instance, user)).find(({ organization }) =>
      'id' in named ? organization?.id === named.id : organization?.slug === named.slug,
    );
  }
}
