import type { VNode } from 'preact';
import { MANAGE_MEMBERS, MANAGE_ORGANIZATION, MANAGE_SSO } from '#domain/instances/roles.js';
import type { ListedMembership } from '#domain/organizations/membership-search.repository.js';
import type { Page } from '#platform/search/keyset.js';
import { Form } from '#platform/ui/components/form.js';
import { ChevronIcon } from '#platform/ui/components/icons.js';
import { Time } from '#platform/ui/components/time.js';
import { roleName } from '#platform/ui/role-name.js';
import { RoleBadges } from '#surfaces/pages/role-badges.js';
import { Entry } from '#surfaces/pages/sections.js';
import { Confirmation, Frame, type PageProps } from './frame.js';
import { ListSearch, PagedList } from './lists.js';
import { MemberName, nameOf } from './member-name.js';
import type { MemberVisit } from './organization-visit.js';

/** Each role's checkbox is named by this and the role. */
export const ROLE_FIELD = 'role:';
const MAX_PERMISSIONS_SHOWN = 8;

interface MemberProps extends PageProps {
  member: ListedMembership;
}

export function MembersPage({ at, state, found }: PageProps & { found: Page<ListedMembership> }): VNode {
  const { words } = at;
  return (
    <Frame
      at={at}
      state={state}
      tab="members"
      lead={words.memberCount(at.organization.memberCount)}
      action={
        <a class="button primary small" href={at.link('/invitations')}>
          {words.invite}
        </a>
      }
    >
      <ListSearch at={at} page="/members" label={words.findMember} />
      <PagedList at={at} page="/members" found={found}>
        {(member) => <MemberRow at={at} member={member} />}
      </PagedList>
    </Frame>
  );
}

/** It is a link only if the viewer may change this member. */
function MemberRow({ at, member }: Omit<MemberProps, 'state'>): VNode {
  const { visit, words } = at;
  const summary = (
    <div class="entry">
      <MemberName t={visit.t} member={member} />
      <span class="roles">
        {member.userId === at.user.id && <span class="badge success">{words.you}</span>}{' '}
        <RoleBadges place={visit} stored={member.roles} />
      </span>
    </div>
  );
  if (!at.mayGrant(member.roles)) return <div class="item">{summary}</div>;
  return (
    <a class="pick" href={at.link(`/members/${member.userId}`)}>
      {summary}
      <ChevronIcon />
    </a>
  );
}

export function MemberPage({ at, state, member, ticked }: MemberProps & { ticked: string[] }): VNode {
  const { visit, words } = at;
  const { t } = visit;
  const page = `/members/${member.userId}`;
  const [way, label, lead] =
    member.userId === at.user.id
      ? ['/leave', words.leave, words.leaveLead]
      : [`${page}/remove`, words.removeMember, words.removeMemberLead];
  return (
    <Frame at={at} state={state} tab="members" title={words.editMember}>
      <div class="part entry">
        <MemberName t={t} member={member} />
        <span class="muted">
          {words.joined} <Time at={member.createdAt} />
        </span>
      </div>
      <Form action={at.link(page)} token={visit.formToken} class="part stack">
        <fieldset class="choices">
          <legend>{words.roles}</legend>
          {at.grantable.map((role) => (
            <label>
              <input type="checkbox" name={ROLE_FIELD + role} checked={ticked.includes(role)} />
              <span>
                <strong>{roleName(t, role)}</strong> <span class="hint">{permissionsOf(at, role)}</span>
              </span>
            </label>
          ))}
        </fieldset>
        <div class="row">
          <button class="button primary">{t.account.save}</button>
          <a class="button" href={at.link('/members')}>
            {t.common.cancel}
          </a>
        </div>
      </Form>
      <div class="part">
        <Entry title={<h2>{label}</h2>} detail={lead}>
          <a class="button small danger" href={at.link(way)}>
            {label}
          </a>
        </Entry>
      </div>
    </Frame>
  );
}

/** The permissions that these pages obey are put in words, and the app's own are shown by name. */
function permissionsOf({ visit, words }: MemberVisit, role: string): string {
  const known = new Map([
    [MANAGE_ORGANIZATION, words.managesOrganization],
    [MANAGE_MEMBERS, words.managesMembers],
  ]);
  const held = (visit.instance.roles[role] ?? []).filter((permission) => permission !== MANAGE_SSO);
  const shown = held.slice(0, MAX_PERMISSIONS_SHOWN).map((permission) => known.get(permission) ?? permission);
  return [...shown, ...(held.length > shown.length ? ['…'] : [])].join(' · ');
}

export function RemoveMemberPage({ at, state, member }: MemberProps): VNode {
  const { visit, words } = at;
  const page = `/members/${member.userId}`;
  return (
    <Confirmation
      at={at}
      state={state}
      tab="members"
      title={words.removeTitle(nameOf(visit.t, member))}
      lead={words.removeMemberLead}
      page={`${page}/remove`}
      submit={words.removeMember}
      back={page}
    >
      <MemberName t={visit.t} member={member} />
    </Confirmation>
  );
}
