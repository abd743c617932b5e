import { Controller, Get, Post } from '@nestjs/common';
import { OrganizationInput } from '#domain/organizations/inputs.js';
import { OrganizationEditor } from '#domain/organizations/organization-editor.js';
import type { Organization } from '#domain/organizations/organization.js';
import { OrganizationsRepository } from '#domain/organizations/organizations.repository.js';
import { InstanceEditor } from '#flows/setup/instance-editor.js';
import type { Page } from '#platform/search/keyset.js';
import { parseInput } from '#platform/validation/parse-input.js';
import { runFormAction } from '#surfaces/pages/form-actions.js';
import { CurrentDashboard, Requires } from '../visit/dashboard-access.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { searchFields } from '../visit/search-query.js';
import { newOrganizationPage } from './new-organization.page.js';
import { readOrganization } from './organization-form.js';
import { organizationPath } from './organization-frame.js';
import { organizationsPage } from './organizations.page.js';

@Controller('dashboard/instances/:instance/organizations')
export class DashboardOrganizationsController {
  constructor(
    private readonly organizations: OrganizationsRepository,
    private readonly editor: OrganizationEditor,
    private readonly instances: InstanceEditor,
  ) {}

  @Get()
  @Requires('viewer')
  async list(@CurrentDashboard() dashboard: DashboardVisit): Promise<string> {
    return organizationsPage(dashboard, await dashboard.catchRefusal(() => this.find(dashboard)));
  }

  @Post()
  @Requires('admin')
  submit(@CurrentDashboard() dashboard: DashboardVisit): Promise<string> {
    return runFormAction(dashboard.visit, { 'turn-on': () => this.turnOn(dashboard) });
  }

  @Get('new')
  @Requires('admin')
  newOrganization(@CurrentDashboard() dashboard: DashboardVisit): string {
    return newOrganizationPage(dashboard);
  }

  @Post('new')
  @Requires('admin')
  create(@CurrentDashboard() dashboard: DashboardVisit): Promise<string> {
    return dashboard.submitForm(
      async () => {
        const input = parseInput(OrganizationInput, readOrganization(dashboard));
        const { id } = await this.editor.create(dashboard.authority, input);
        return organizationPath(dashboard, id, '/members?done=created');
      },
      () => this.newOrganization(dashboard),
    );
  }

  /** The button of a page that was opened earlier must not loosen `required`. */
  private turnOn(dashboard: DashboardVisit): Promise<string> {
    return dashboard.submitForm(
      () =>
        this.instances.amend(dashboard.actor, dashboard.instance, ({ settings }) =>
          settings.organizations === 'off' ? { settings: { organizations: 'optional' } } : {},
        ),
      () => this.list(dashboard),
    );
  }

  private find(dashboard: DashboardVisit): Promise<Page<Organization>> {
    return searchFields(dashboard, ['name', 'slug', 'external_id', 'id', 'domain'], (query) =>
      this.organizations.search(dashboard.instance, query, dashboard.pageRequest),
    );
  }
}
