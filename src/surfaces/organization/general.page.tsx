import type { VNode } from 'preact';
import { MANAGE_ORGANIZATION } from '#domain/instances/roles.js';
import { Field, Form } from '#platform/ui/components/form.js';
import { ConfirmAddress } from '#surfaces/pages/confirm-address.js';
import { RoleBadges } from '#surfaces/pages/role-badges.js';
import { Entry, Section } from '#surfaces/pages/sections.js';
import { Confirmation, Frame, type PageProps } from './frame.js';
import { MemberName } from './member-name.js';

interface LeaveProps extends PageProps {
  /** Why this member cannot leave. */
  obstacle: string | undefined;
}

export function GeneralPage({ at, state, obstacle, hasMail }: LeaveProps & { hasMail: boolean }): VNode {
  const { visit, organization, words } = at;
  const { t } = visit;
  return (
    <Frame at={at} state={state} tab="general">
      <ConfirmAddress visit={visit} user={at.user} hasMail={hasMail} back={at.link()} />
      {at.may(MANAGE_ORGANIZATION) && (
        <Form action={at.link()} token={visit.formToken} class="part field-row">
          <Field
            name="name"
            label={t.createOrganization.name}
            value={state.values?.name ?? organization.name}
            error={state.errors?.name}
            input={{ type: 'text', autocomplete: 'organization', required: true }}
          />
          <button class="button primary">{t.account.save}</button>
        </Form>
      )}
      <Section title={words.yourMembership}>
        <div class="entry">
          <MemberName t={t} member={at.user} />
          <RoleBadges place={visit} stored={at.roles} />
        </div>
      </Section>
      <div class="part">
        {at.mayDelete ? (
          <Entry title={<h2>{words.delete}</h2>} detail={words.deleteLead}>
            <a class="button small danger" href={at.link('/delete')}>
              {words.delete}
            </a>
          </Entry>
        ) : (
          <Entry title={<h2>{words.leave}</h2>} detail={obstacle ?? words.leaveLead}>
            {obstacle === undefined && (
              <a class="button small danger" href={at.link('/leave')}>
                {words.leave}
              </a>
            )}
          </Entry>
        )}
      </div>
    </Frame>
  );
}

export function LeavePage({ at, state, obstacle }: LeaveProps): VNode {
  const { words } = at;
  return (
    <Confirmation
      at={at}
      state={state}
      tab="general"
      title={words.leaveTitle(at.organization.name)}
      lead={words.leaveLead}
      page="/leave"
      submit={words.leave}
      back=""
      obstacle={obstacle}
    />
  );
}

export function DeletePage({ at, state }: PageProps): VNode {
  const { words } = at;
  return (
    <Confirmation
      at={at}
      state={state}
      tab="general"
      title={words.deleteTitle(at.organization.name)}
      lead={words.deleteLead}
      page="/delete"
      submit={words.delete}
      back=""
      obstacle={at.mayDelete ? undefined : words.refusals.not_deletable}
    />
  );
}
