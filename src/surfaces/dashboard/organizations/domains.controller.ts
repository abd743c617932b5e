import { Controller, Get, Param, Post } from '@nestjs/common';
import { OrganizationDomains } from '#domain/organizations/domains.js';
import { OrganizationDomainsRepository } from '#domain/organizations/domains.repository.js';
import { NewDomainInput } from '#domain/organizations/inputs.js';
import { OrganizationsRepository } from '#domain/organizations/organizations.repository.js';
import { Database } from '#platform/database/database.js';
import { parseInput } from '#platform/validation/parse-input.js';
import { runFormAction } from '#surfaces/pages/form-actions.js';
import { CurrentDashboard, Requires } from '../visit/dashboard-access.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { organizationDomainsPage } from './domains.page.js';

@Controller('dashboard/instances/:instance/organizations/:org/domains')
export class DashboardOrganizationDomainsController {
  constructor(
    private readonly database: Database,
    private readonly organizations: OrganizationsRepository,
    private readonly claims: OrganizationDomainsRepository,
    private readonly domains: OrganizationDomains,
  ) {}

  @Get()
  @Requires('viewer')
  async show(@CurrentDashboard() dashboard: DashboardVisit, @Param('org') org: string): Promise<string> {
    const organization = await this.organizations.get(this.database, dashboard.instance.id, org);
    return organizationDomainsPage(
      dashboard,
      organization,
      await this.claims.list(this.database, organization),
    );
  }

  @Post()
  @Requires('admin')
  submit(@CurrentDashboard() dashboard: DashboardVisit, @Param('org') org: string): Promise<string> {
    const { authority } = dashboard;
    const claim = dashboard.id('claim');
    const action = (work: () => Promise<unknown>) => (): Promise<string> =>
      dashboard.submitForm(work, () => this.show(dashboard, org));
    return runFormAction(dashboard.visit, {
      add: action(() =>
        this.domains.add(authority, org, parseInput(NewDomainInput, { domain: dashboard.text('domain') })),
      ),
      verify: action(() => this.domains.verify(authority, org, claim)),
      'mark-verified': action(() => this.domains.update(authority, org, claim, { verified: true })),
      'auto-join-on': action(() => this.domains.update(authority, org, claim, { auto_join: true })),
      'auto-join-off': action(() => this.domains.update(authority, org, claim, { auto_join: false })),
      remove: action(() => this.domains.remove(authority, org, claim)),
    });
  }
}
