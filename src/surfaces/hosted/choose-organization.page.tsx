import type { ComponentChildren, VNode } from 'preact';
import type { InvitationTerms } from '#domain/organizations/invitation-letter.js';
import type { OpenInvitation } from '#domain/organizations/invitations.repository.js';
import { MAX_NAME_LENGTH, NO_ORGANIZATION, type Organization } from '#domain/organizations/organization.js';
import type { User } from '#domain/users/user.js';
import { PICKER_PAGE_SIZE, type PickerList } from '#flows/sign-in/picker.repository.js';
import { Alert } from '#platform/ui/components/alert.js';
import { CardPage } from '#platform/ui/components/card-page.js';
import { Form } from '#platform/ui/components/form.js';
import { ChevronIcon } from '#platform/ui/components/icons.js';
import { readableEmail } from '#platform/ui/readable-address.js';
import { ConfirmAddress } from '#surfaces/pages/confirm-address.js';
import { OrganizationLabel, SearchForm } from '#surfaces/pages/pick.parts.js';
import type { Visit } from '#surfaces/pages/visit.js';
import { backToApp, chooseAnotherOrganization } from '#surfaces/pages/ways-on.js';
import { Terms } from './invitation.page.js';
import { SignedInAs } from './signed-in-as.js';

const PATH = '/choose-organization';

interface PickerProps {
  visit: Visit;
  user: User;
  list: PickerList;
  search: string;
  invitations: OpenInvitation[];
  hasMail: boolean;
  notice?: string;
}

export function ChooseOrganizationPage(props: PickerProps): VNode {
  const { visit, user, list, hasMail, notice } = props;
  const { t, instance } = visit;
  const texts = t.chooseOrganization;
  const invitations = props.invitations.flatMap(({ id, organization }) =>
    organization ? [{ id, organization }] : [],
  );
  const mayCreate = instance.settings.allow_organization_creation;
  const isOptional = instance.settings.organizations === 'optional';
  const [isMember, isInvited] = [list.total > 0, invitations.length > 0];
  const leadWithNone = isInvited ? texts.acceptLead : mayCreate ? texts.createLead : texts.waitLead;
  const app = backToApp(visit, visit.destination.appUri);
  return (
    <CardPage
      context={visit.context}
      title={isMember ? texts.title : texts.noneTitle}
      lead={isMember ? texts.lead(instance.displayName) : leadWithNone}
      footer={<SignedInAs visit={visit} user={user} />}
    >
      <Alert>{notice}</Alert>
      <ConfirmAddress visit={visit} user={user} hasMail={hasMail} back={visit.link(PATH)} />
      {isInvited && (
        <PickerForm {...props}>
          <input type="hidden" name="intent" value="accept" />
          <h2>{texts.invitations}</h2>
          <ul class="picks">
            {invitations.map(({ id, organization }) => (
              <Choice name="invitation" value={id} organization={organization} among={namesOn(props)}>
                <span class="pick-action">{texts.accept}</span>
              </Choice>
            ))}
          </ul>
        </PickerForm>
      )}
      {isMember && (
        <section class="stack tight">
          {isInvited && <h2>{texts.yours}</h2>}
          <Memberships {...props} />
        </section>
      )}
      {(mayCreate || isOptional || !isMember) && (
        <PickerForm {...props}>
          {mayCreate && (
            <a
              class={isMember || isInvited ? 'button' : 'button primary'}
              href={visit.link('/create-organization')}
            >
              {t.createOrganization.title}
            </a>
          )}
          {isOptional && (
            <button class="button" name="organization" value={NO_ORGANIZATION}>
              {texts.without}
            </button>
          )}
          {!isMember && !isOptional && (
            <a class="button" href={app.href}>
              {app.label}
            </a>
          )}
        </PickerForm>
      )}
    </CardPage>
  );
}

interface NamedInvitationProps extends Pick<PickerProps, 'visit' | 'user'> {
  invitation: OpenInvitation;
  terms: InvitationTerms;
}

/** For someone who asked for an organization that they are invited to, and have not joined. */
export function NamedInvitationPage({ visit, user, invitation, terms }: NamedInvitationProps): VNode {
  const { t, instance } = visit;
  const another = visit.destination.leavesClowk
    ? chooseAnotherOrganization(visit, visit.destination)
    : { href: visit.path('/organization/list'), label: t.chooseOrganization.yours };
  return (
    <CardPage
      context={visit.context}
      title={t.invitation.title(invitation.organization?.name ?? instance.displayName)}
      lead={t.invitation.lead(readableEmail(invitation.email), instance.displayName)}
      footer={<SignedInAs visit={visit} user={user} />}
    >
      <Terms visit={visit} terms={terms} />
      <PickerForm visit={visit} user={user}>
        <input type="hidden" name="invitation" value={invitation.id} />
        <button class="button primary" name="intent" value="accept">
          {t.invitation.accept}
        </button>
        <a class="button" href={another.href}>
          {another.label}
        </a>
      </PickerForm>
    </CardPage>
  );
}

function namesOn({ list, invitations }: PickerProps): string[] {
  const invitedTo = invitations.flatMap(({ organization }) => organization ?? []);
  return [...list.organizations, ...invitedTo].map(({ name }) => name);
}

function Memberships(props: PickerProps): VNode {
  const { visit, list, search } = props;
  const texts = visit.t.chooseOrganization;
  const { organizations, page, pages } = list;
  const linkTo = (number: number): string =>
    visit.link(PATH, { ...(search !== '' && { q: search }), page: String(number) });
  return (
    <>
      {(list.total > PICKER_PAGE_SIZE || search !== '') && (
        <SearchForm
          visit={visit}
          action={visit.link(PATH)}
          label={texts.searchLabel}
          value={search}
          maxLength={MAX_NAME_LENGTH}
        />
      )}
      {organizations.length === 0 ? (
        <Alert tone="info">{texts.noMatch}</Alert>
      ) : (
        <PickerForm {...props}>
          <ul class="picks">
            {organizations.map((organization) => (
              <Choice
                name="organization"
                value={organization.id}
                organization={organization}
                among={namesOn(props)}
              >
                <ChevronIcon />
              </Choice>
            ))}
          </ul>
        </PickerForm>
      )}
      {pages > 1 && (
        <nav class="pick-pages">
          {page > 1 && (
            <a rel="prev" href={linkTo(page - 1)}>
              {texts.previous}
            </a>
          )}
          <span class="muted">{texts.page(page, pages)}</span>
          {page < pages && (
            <a rel="next" href={linkTo(page + 1)}>
              {texts.next}
            </a>
          )}
        </nav>
      )}
    </>
  );
}

function PickerForm({
  visit,
  user,
  children,
}: Pick<PickerProps, 'visit' | 'user'> & { children: ComponentChildren }): VNode {
  return (
    <Form action={visit.link(PATH)} token={visit.formToken} class="stack tight">
      <input type="hidden" name="user" value={user.id} />
      {children}
    </Form>
  );
}

interface ChoiceProps {
  name: string;
  value: string;
  organization: Pick<Organization, 'name' | 'slug'>;
  among: string[];
  children: ComponentChildren;
}

function Choice({ name, value, organization, among, children }: ChoiceProps): VNode {
  return (
    <li>
      <button class="pick" name={name} value={value}>
        <OrganizationLabel {...organization} among={among} />
        {children}
      </button>
    </li>
  );
}
