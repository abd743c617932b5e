import type { VNode } from 'preact';
import type { ListedMembership } from '#domain/organizations/membership-search.repository.js';
import { pathWith } from '#flows/sign-in/destination.js';
import type { Page } from '#platform/search/keyset.js';
import { Alert } from '#platform/ui/components/alert.js';
import { CardPage } from '#platform/ui/components/card-page.js';
import { ChevronIcon } from '#platform/ui/components/icons.js';
import { OrganizationLabel } from '#surfaces/pages/pick.parts.js';
import { RoleBadges } from '#surfaces/pages/role-badges.js';
import { ListSearch, PagedList, isLong } from './lists.js';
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
      {isLong(at, found) && <ListSearch at={at} page="/list" label={t.chooseOrganization.searchLabel} />}
      <PagedList at={at} page="/list" found={found} empty={t.chooseOrganization.noneTitle}>
        {({ orgId, organizationName, organizationSlug, roles }) => (
          <a class="pick" href={at.link('', { organization: orgId })}>
            <OrganizationLabel name={organizationName} slug={organizationSlug} />
            <RoleBadges place={visit} stored={roles} />
            <ChevronIcon />
          </a>
        )}
      </PagedList>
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
