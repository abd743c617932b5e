import { Controller, Get, Param, Post } from '@nestjs/common';
import { MembershipEditor } from '#domain/organizations/membership-editor.js';
import { MembershipSearchRepository } from '#domain/organizations/membership-search.repository.js';
import type { Organization } from '#domain/organizations/organization.js';
import { OrganizationsRepository } from '#domain/organizations/organizations.repository.js';
import { OrganizationRefused } from '#domain/organizations/refusals.js';
import { readEmailAddress } from '#domain/users/typed-email.js';
import type { User } from '#domain/users/user.js';
import { UsersRepository } from '#domain/users/users.repository.js';
import { Database } from '#platform/database/database.js';
import { Conflict, InvalidInput } from '#platform/validation/public-error.js';
import { runFormAction } from '#surfaces/pages/form-actions.js';
import { readChosenRoles } from '../roles/role-choices.js';
import { CurrentDashboard, Requires } from '../visit/dashboard-access.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { searchQuery } from '../visit/search-query.js';
import { memberPage } from './member.page.js';
import { organizationMembersPage } from './members.page.js';
import { organizationPath } from './organization-frame.js';

@Controller('dashboard/instances/:instance/organizations/:org/members')
export class DashboardMembershipsController {
  constructor(
    private readonly database: Database,
    private readonly organizations: OrganizationsRepository,
    private readonly search: MembershipSearchRepository,
    private readonly editor: MembershipEditor,
    private readonly users: UsersRepository,
  ) {}

  @Get()
  @Requires('viewer')
  async list(@CurrentDashboard() dashboard: DashboardVisit, @Param('org') org: string): Promise<string> {
    const organization = await this.organizationOf(dashboard, org);
    const query = searchQuery(dashboard, 'person');
    const page = await dashboard.catchRefusal(() =>
      this.search.membersOf(dashboard.instance, organization.id, query, dashboard.pageRequest),
    );
    return organizationMembersPage(dashboard, organization, page);
  }

  @Post()
  @Requires('admin')
  submitList(@CurrentDashboard() dashboard: DashboardVisit, @Param('org') org: string): Promise<string> {
    return runFormAction(dashboard.visit, {
      add: () =>
        dashboard.submitForm(
          () => this.add(dashboard, org),
          () => this.list(dashboard, org),
        ),
    });
  }

  @Get(':user')
  @Requires('viewer')
  async show(
    @CurrentDashboard() dashboard: DashboardVisit,
    @Param('org') org: string,
    @Param('user') userId: string,
  ): Promise<string> {
    const organization = await this.organizationOf(dashboard, org);
    return memberPage(dashboard, organization, await this.search.get(this.database, organization, userId));
  }

  @Post(':user')
  @Requires('admin')
  submit(
    @CurrentDashboard() dashboard: DashboardVisit,
    @Param('org') org: string,
    @Param('user') userId: string,
  ): Promise<string> {
    const show = (): Promise<string> => this.show(dashboard, org, userId);
    return runFormAction(dashboard.visit, {
      default: () =>
        dashboard.submitForm(
          () => this.editor.setRoles(dashboard.authority, org, userId, readChosenRoles(dashboard)),
          show,
        ),
      remove: () => dashboard.submitForm(() => this.remove(dashboard, org, userId), show),
    });
  }

  private async add(dashboard: DashboardVisit, org: string): Promise<void> {
    const user = await this.typedUser(dashboard);
    try {
      await this.editor.add(dashboard.authority, org, {
        user_id: user.id,
        roles: readChosenRoles(dashboard),
      });
    } catch (error) {
      // The refusal names `user_id`, which this form does not have.
      if (error instanceof OrganizationRefused && error.reason === 'already_member')
        throw new Conflict('email', 'belongs to a member already');
      throw error;
    }
  }

  private async remove(dashboard: DashboardVisit, org: string, userId: string): Promise<string> {
    const { orgId } = await this.editor.remove(dashboard.authority, org, userId);
    return organizationPath(dashboard, orgId, '/members?done=removed');
  }

  private async typedUser(dashboard: DashboardVisit): Promise<User> {
    const email = readEmailAddress(dashboard.text('email'));
    if (email === null) throw new InvalidInput('email', 'must be an address like name@example.com');
    const user = await this.users.findByEmail(this.database, dashboard.instance.id, email);
    if (!user) throw new InvalidInput('email', 'belongs to no user yet. Send them an invitation instead');
    return user;
  }

  private organizationOf(dashboard: DashboardVisit, org: string): Promise<Organization> {
    return this.organizations.get(this.database, dashboard.instance.id, org);
  }
}
