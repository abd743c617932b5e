import { Controller, Get, Param, Post } from '@nestjs/common';
import { InvitationInput } from '#domain/organizations/inputs.js';
import { InvitationSender } from '#domain/organizations/invitation-sender.js';
import {
  type Invitation,
  OrganizationInvitationsRepository,
} from '#domain/organizations/invitations.repository.js';
import type { Organization } from '#domain/organizations/organization.js';
import { OrganizationsRepository } from '#domain/organizations/organizations.repository.js';
import { readEmailAddress } from '#domain/users/typed-email.js';
import { Database } from '#platform/database/database.js';
import { Mailer } from '#platform/mail/mailer.js';
import type { Page } from '#platform/search/keyset.js';
import { InvalidQuery } from '#platform/search/query.js';
import { parseInput } from '#platform/validation/parse-input.js';
import { runFormAction } from '#surfaces/pages/form-actions.js';
import { readChosenRoles } from '../roles/role-choices.js';
import { CurrentDashboard, Requires } from '../visit/dashboard-access.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { type NewInvitation, invitationsPage } from './invitations.page.js';

/** Invitations to an organization and, where `organization` is null, to the instance alone. */
@Controller('dashboard/instances/:instance')
export class DashboardInvitationsController {
  constructor(
    private readonly database: Database,
    private readonly organizations: OrganizationsRepository,
    private readonly invitations: OrganizationInvitationsRepository,
    private readonly sender: InvitationSender,
    private readonly mailer: Mailer,
  ) {}

  @Get('users/invitations')
  @Requires('viewer')
  ofInstance(@CurrentDashboard() dashboard: DashboardVisit): Promise<string> {
    return this.render(dashboard, null);
  }

  @Post('users/invitations')
  @Requires('admin')
  submitOfInstance(@CurrentDashboard() dashboard: DashboardVisit): Promise<string> {
    return this.submit(dashboard, null);
  }

  @Get('organizations/:org/invitations')
  @Requires('viewer')
  async ofOrganization(
    @CurrentDashboard() dashboard: DashboardVisit,
    @Param('org') org: string,
  ): Promise<string> {
    return this.render(dashboard, await this.organizations.get(this.database, dashboard.instance.id, org));
  }

  @Post('organizations/:org/invitations')
  @Requires('admin')
  async submitOfOrganization(
    @CurrentDashboard() dashboard: DashboardVisit,
    @Param('org') org: string,
  ): Promise<string> {
    return this.submit(dashboard, await this.organizations.get(this.database, dashboard.instance.id, org));
  }

  private submit(dashboard: DashboardVisit, organization: Organization | null): Promise<string> {
    return runFormAction(dashboard.visit, {
      invite: () => this.invite(dashboard, organization),
      withdraw: () => this.withdraw(dashboard, organization),
    });
  }

  /** The link can be shown only once, so this renders the page instead of redirecting. */
  private async invite(dashboard: DashboardVisit, organization: Organization | null): Promise<string> {
    const mailed = dashboard.checked('send_mail');
    const made = await dashboard.catchRefusal(() => {
      const input = parseInput(InvitationInput, {
        email: dashboard.text('email') || undefined,
        roles: organization ? readChosenRoles(dashboard) : undefined,
        redirect_uri: dashboard.url('redirect_uri') || null,
        send_mail: mailed,
      });
      return this.sender.invite(dashboard.authority, organization?.id ?? null, input);
    });
    return this.render(dashboard, organization, made && { ...made, mailed });
  }

  private withdraw(dashboard: DashboardVisit, organization: Organization | null): Promise<string> {
    return dashboard.submitForm(
      async () => {
        await this.sender.revoke(dashboard.authority, organization?.id ?? null, dashboard.id('invitation'));
        return `${dashboard.path}?done=withdrawn`;
      },
      () => this.render(dashboard, organization),
    );
  }

  private async render(
    dashboard: DashboardVisit,
    organization: Organization | null,
    made?: NewInvitation,
  ): Promise<string> {
    const page = await dashboard.catchRefusal(() => this.find(dashboard, organization));
    return invitationsPage(dashboard, { organization, page, made, canMail: this.mailer.available });
  }

  private find(dashboard: DashboardVisit, organization: Organization | null): Promise<Page<Invitation>> {
    const email = dashboard.isSearching ? readEmailAddress(dashboard.visit.query('q')) : undefined;
    if (email === null) throw new InvalidQuery('Search by a whole address, such as name@example.com');
    const scope = { instanceId: dashboard.instance.id, orgId: organization?.id ?? null };
    return this.invitations.list(this.database, scope, dashboard.pageRequest, email);
  }
}
