import { Controller, Get, Param, Post } from '@nestjs/common';
import { OrganizationInput } from '#domain/organizations/inputs.js';
import { OrganizationEditor } from '#domain/organizations/organization-editor.js';
import type { Organization } from '#domain/organizations/organization.js';
import { OrganizationsRepository } from '#domain/organizations/organizations.repository.js';
import { Database } from '#platform/database/database.js';
import { parseInput } from '#platform/validation/parse-input.js';
import { runFormAction } from '#surfaces/pages/form-actions.js';
import { CurrentDashboard, Requires } from '../visit/dashboard-access.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { readMetadata, readOrganizationChanges } from './organization-form.js';
import { organizationPath } from './organization-frame.js';
import { organizationPage } from './organization.page.js';

@Controller('dashboard/instances/:instance/organizations/:org')
export class DashboardOrganizationController {
  constructor(
    private readonly database: Database,
    private readonly organizations: OrganizationsRepository,
    private readonly editor: OrganizationEditor,
  ) {}

  @Get()
  @Requires('viewer')
  async show(@CurrentDashboard() dashboard: DashboardVisit, @Param('org') org: string): Promise<string> {
    return organizationPage(
      dashboard,
      await this.organizations.get(this.database, dashboard.instance.id, org),
    );
  }

  @Post()
  @Requires('admin')
  async submit(@CurrentDashboard() dashboard: DashboardVisit, @Param('org') org: string): Promise<string> {
    const organization = await this.organizations.get(this.database, dashboard.instance.id, org);
    return runFormAction(dashboard.visit, {
      default: () => this.save(dashboard, organization, () => readOrganizationChanges(dashboard)),
      metadata: () => this.save(dashboard, organization, () => ({ metadata: readMetadata(dashboard) })),
      delete: () => this.delete(dashboard, organization),
    });
  }

  /** It ends at the page's address by id, because this request may have come by a slug that has now changed. */
  private save(dashboard: DashboardVisit, organization: Organization, read: () => object): Promise<string> {
    return dashboard.submitForm(
      async () => {
        await this.editor.update(dashboard.authority, organization.id, parseInput(OrganizationInput, read()));
        return organizationPath(dashboard, organization.id);
      },
      () => organizationPage(dashboard, organization),
    );
  }

  private delete(dashboard: DashboardVisit, organization: Organization): Promise<string> {
    return dashboard.submitForm(
      async () => {
        dashboard.requireConfirmation(organization.slug);
        await this.editor.delete(dashboard.authority, organization.id);
        return dashboard.instancePath('/organizations?done=deleted');
      },
      () => organizationPage(dashboard, organization),
    );
  }
}
