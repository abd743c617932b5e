import type { VNode } from 'preact';
import type { ListedMembership } from '#domain/organizations/membership-search.repository.js';
import type { Page } from '#platform/search/keyset.js';
import { Alert } from '#platform/ui/components/alert.js';
import { CardPage, initialOf } from '#platform/ui/components/card-page.js';
import { ChevronIcon } from '#platform/ui/components/icons.js';
import { RoleBadges } from '#surfaces/pages/role-badges.js';
import { PagedList, SearchForm, isLong } from './lists.js';
import type { OrganizationsVisit } from './organization-visit.js';

export function ListPage({ at, found }: { at: OrganizationsVisit; found: Page<ListedMembership> }): VNode {
  const { visit, appLink } = at;
  const { t, instance } = visit;
  return (
    <CardPage
      context={visit.context}
      title={t.chooseOrganization.yours}
      lead={appLink && <a href={appLink}>{t.account.back(instance.displayName)}</a>}
      footer={<a href={at.linkTo('/account')}>{t.account.title}</a>}
      wide
    >
      <Alert tone="success">{at.news}</Alert>
      {isLong(at, found) && <SearchForm at={at} page="/list" label={t.chooseOrganization.searchLabel} />}
      <PagedList at={at} page="/list" found={found} empty={t.chooseOrganization.noneTitle}>
        {({ orgId, organizationName, organizationSlug, roles }) => (
          <a class="pick" href={at.link('', { organization: orgId })}>
            <span class="initial" aria-hidden="true">
              {initialOf(organizationName)}
            </span>
            <span class="pick-name">
              <strong>{organizationName}</strong> <span class="muted">{organizationSlug}</span>
            </span>
            <RoleBadges place={visit} stored={roles} />
            <ChevronIcon />
          </a>
        )}
      </PagedList>
      {instance.settings.allow_organization_creation && (
        <a class="button" href={at.visit.path('/create-organization')}>
          {t.createOrganization.title}
        </a>
      )}
    </CardPage>
  );
}
