import type { VNode } from 'preact';
import type { ListedMembership } from '#domain/organizations/membership-search.repository.js';
import type { Organization } from '#domain/organizations/organization.js';
import { pathWith } from '#flows/sign-in/destination.js';
import type { Page } from '#platform/search/keyset.js';
import { Alert } from '#platform/ui/components/alert.js';
import { CardPage } from '#platform/ui/components/card-page.js';
import { ChevronIcon } from '#platform/ui/components/icons.js';
import { ConfirmAddress } from '#surfaces/pages/confirm-address.js';
import { OrganizationLabel } from '#surfaces/pages/pick.parts.js';
import { RoleBadges } from '#surfaces/pages/role-badges.js';
import { ListSearch, PagedList, isLong } from './lists.js';
import type { OrganizationsVisit } from './organization-visit.js';

interface ListPageProps {
  at: OrganizationsVisit;
  found: Page<ListedMembership>;
  invitedTo: Organization[];
  hasMail: boolean;
}

export function ListPage({ at, found, invitedTo, hasMail }: ListPageProps): VNode {
  const { visit, appLink } = at;
  const { t, instance } = visit;
  const names = [...found.rows.map((row) => row.organizationName), ...invitedTo.map(({ name }) => name)];
  return (
    <CardPage
      context={visit.context}
      title={t.chooseOrganization.yours}
      lead={appLink && <a href={appLink}>{t.account.back(instance.displayName)}</a>}
      footer={<a href={at.accountLink}>{t.account.title}</a>}
      wide
    >
      <Alert tone="success">{at.news}</Alert>
      <ConfirmAddress visit={visit} user={at.user} hasMail={hasMail} back={at.link('/list')} />
      {isLong(at, found) && <ListSearch at={at} page="/list" label={t.chooseOrganization.searchLabel} />}
      <PagedList at={at} page="/list" found={found} empty={at.words.none}>
        {({ orgId, organizationName, organizationSlug, roles }) => (
          <a class="pick" href={at.link('', { organization: orgId })}>
            <OrganizationLabel name={organizationName} slug={organizationSlug} among={names} />
            <RoleBadges place={visit} stored={roles} />
            <ChevronIcon />
          </a>
        )}
      </PagedList>
      {invitedTo.length > 0 && (
        <section class="stack tight">
          <h2>{t.chooseOrganization.invitations}</h2>
          <ul class="picks">
            {invitedTo.map(({ id, name, slug }) => (
              <li>
                <a class="pick" href={at.invitationLink(id)}>
                  <OrganizationLabel name={name} slug={slug} among={names} />
                  <ChevronIcon />
                </a>
              </li>
            ))}
          </ul>
        </section>
      )}
      {instance.settings.allow_organization_creation && (
        <a
          class="button"
          href={pathWith(visit.path('/create-organization'), {
            return_to: at.link('/list'),
            ui_locales: t.lang,
          })}
        >
          {t.createOrganization.title}
        </a>
      )}
    </CardPage>
  );
}
