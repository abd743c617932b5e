import type { VNode } from 'preact';
import type { Organization } from '#domain/organizations/organization.js';
import { initialOf } from '#platform/ui/components/card-page.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { organizationPath } from './organization-frame.js';

type OrganizationLinkProps = { dashboard: DashboardVisit } & Pick<Organization, 'id' | 'name' | 'slug'>;

export function OrganizationLink({ dashboard, id, name, slug }: OrganizationLinkProps): VNode {
  return (
    <a class="plain person" href={organizationPath(dashboard, id)}>
      <span class="initial square" aria-hidden="true">
        {initialOf(name)}
      </span>
      <div>
        <strong>{name}</strong>
        <div class="muted">{slug}</div>
      </div>
    </a>
  );
}
