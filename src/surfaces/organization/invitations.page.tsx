import type { VNode } from 'preact';
import type { Invitation } from '#domain/organizations/invitations.repository.js';
import type { Page } from '#platform/search/keyset.js';
import { Alert } from '#platform/ui/components/alert.js';
import { EmailField, Field, Form } from '#platform/ui/components/form.js';
import { Time } from '#platform/ui/components/time.js';
import { readableEmail } from '#platform/ui/readable-address.js';
import { roleName } from '#platform/ui/role-name.js';
import { RoleBadges } from '#surfaces/pages/role-badges.js';
import { Entry, IntentButton, Section } from '#surfaces/pages/sections.js';
import { Frame, type PageProps } from './frame.js';
import { ListSearch, PagedList, isLong } from './lists.js';
import type { MemberVisit } from './organization-visit.js';

const PAGE = '/invitations';

interface InvitationsProps extends PageProps {
  found: Page<Invitation>;
  hasMail: boolean;
}

export function InvitationsPage({ at, state, found, hasMail }: InvitationsProps): VNode {
  const { words } = at;
  return (
    <Frame at={at} state={state} tab="invitations" lead={words.invitationsLead}>
      {hasMail ? (
        <InviteForm at={at} state={state} />
      ) : (
        <Alert tone="warn">{state.notice === undefined && words.refusals.mail_unavailable}</Alert>
      )}
      <Section title={words.pending}>
        {isLong(at, found) && <ListSearch at={at} page={PAGE} label={words.findInvitation} />}
        <PagedList at={at} page={PAGE} found={found} empty={words.noInvitations}>
          {(invitation) => <InvitationRow at={at} invitation={invitation} hasMail={hasMail} />}
        </PagedList>
      </Section>
    </Frame>
  );
}

function InviteForm({ at, state: { values, errors } }: PageProps): VNode {
  const { visit, words, grantable } = at;
  const { t } = visit;
  return (
    <Form action={at.link(PAGE)} token={visit.formToken} class="part field-row">
      <EmailField t={t} value={values?.email} error={errors?.email} input={{ autocomplete: 'off' }} />
      <Field
        name="role"
        label={words.role}
        options={grantable}
        labels={Object.fromEntries(grantable.map((role) => [role, roleName(t, role)]))}
        value={grantable.find((role) => role === values?.role) ?? usualRole(at)}
      />
      <button class="button primary" name="intent" value="invite">
        {words.send}
      </button>
    </Form>
  );
}

/** `member` or, where the viewer cannot grant that, the role with the fewest permissions. */
function usualRole({ visit, grantable }: MemberVisit): string | undefined {
  const weight = (role: string): number =>
    role === 'member' ? -1 : (visit.instance.roles[role]?.length ?? 0);
  return grantable.toSorted((one, other) => weight(one) - weight(other))[0];
}

function InvitationRow({
  at,
  invitation: { id, email, roles, expiresAt },
  hasMail,
}: {
  at: MemberVisit;
  invitation: Invitation;
  hasMail: boolean;
}): VNode {
  const { visit, words } = at;
  const button = { at, page: PAGE, values: { invitation: id } };
  return (
    <div class="item">
      <Entry
        title={
          <>
            <strong>{readableEmail(email)}</strong> <RoleBadges place={visit} stored={roles} />
          </>
        }
        detail={
          expiresAt.getTime() > Date.now() ? (
            <>
              {words.expires} <Time at={expiresAt} />
            </>
          ) : (
            <span class="badge warn">{words.expired}</span>
          )
        }
      >
        {at.mayGrant(roles) && (
          <div class="row">
            {hasMail && <IntentButton {...button} intent="resend" label={words.resend} />}
            <IntentButton {...button} intent="withdraw" label={words.withdraw} />
          </div>
        )}
      </Entry>
    </div>
  );
}
