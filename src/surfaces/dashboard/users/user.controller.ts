import { Controller, Get, Param, Post } from '@nestjs/common';
import { Passkeys } from '#domain/credentials/passkeys.js';
import { TwoStepRepository } from '#domain/credentials/two-step.repository.js';
import { MembershipSearchRepository } from '#domain/organizations/membership-search.repository.js';
import { SessionSearchRepository } from '#domain/sessions/session-search.repository.js';
import { IdentitiesRepository } from '#domain/users/identities.repository.js';
import { confirmsEmail } from '#domain/users/typed-email.js';
import { UserInput } from '#domain/users/user-input.js';
import { UserSearchRepository } from '#domain/users/user-search.repository.js';
import type { User } from '#domain/users/user.js';
import { UserEditor } from '#flows/accounts/user-editor.js';
import { EmailRequests } from '#flows/sign-in/email/email-requests.js';
import { Database } from '#platform/database/database.js';
import { readableEmail } from '#platform/ui/readable-address.js';
import { parseInput } from '#platform/validation/parse-input.js';
import { runFormAction } from '#surfaces/pages/form-actions.js';
import { CurrentDashboard, Requires } from '../visit/dashboard-access.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { searchFields } from '../visit/search-query.js';
import { readProfileChanges } from './profile-form.js';
import { userOrganizationsPage } from './user-organizations.page.js';
import { userPage } from './user.page.js';

@Controller('dashboard/instances/:instance/users/:user')
export class DashboardUserController {
  constructor(
    private readonly database: Database,
    private readonly users: UserSearchRepository,
    private readonly editor: UserEditor,
    private readonly identities: IdentitiesRepository,
    private readonly sessions: SessionSearchRepository,
    private readonly memberships: MembershipSearchRepository,
    private readonly passkeys: Passkeys,
    private readonly factors: TwoStepRepository,
    private readonly emails: EmailRequests,
  ) {}

  @Get()
  @Requires('viewer')
  async show(@CurrentDashboard() dashboard: DashboardVisit, @Param('user') id: string): Promise<string> {
    const user = await this.users.get(dashboard.instance.id, id);
    const identities = await this.identities.list(this.database, user);
    const sessions = await this.sessions.find(dashboard.instance, `user_id:${user.id}`, { limit: 10 });
    const memberships = await this.memberships.organizationsOf(dashboard.instance, user.id, '', {
      limit: 10,
    });
    const passkeys = await this.passkeys.list(this.database, user);
    const twoStep = await this.factors.status(this.database, user);
    return userPage(dashboard, {
      user,
      identities,
      sessions,
      memberships,
      passkeyCount: passkeys.length,
      hasTwoStep: twoStep !== null,
    });
  }

  @Get('organizations')
  @Requires('viewer')
  async organizations(
    @CurrentDashboard() dashboard: DashboardVisit,
    @Param('user') id: string,
  ): Promise<string> {
    const user = await this.users.get(dashboard.instance.id, id);
    const page = await dashboard.catchRefusal(() =>
      searchFields(dashboard, ['name', 'slug'], (query) =>
        this.memberships.organizationsOf(dashboard.instance, user.id, query, dashboard.pageRequest),
      ),
    );
    return userOrganizationsPage(dashboard, user, page);
  }

  @Post()
  @Requires('admin')
  async submit(@CurrentDashboard() dashboard: DashboardVisit, @Param('user') id: string): Promise<string> {
    const user = await this.users.get(dashboard.instance.id, id);
    return runFormAction(dashboard.visit, {
      default: () => this.saveProfile(dashboard, user),
      'temporary-password': () => this.markPassword(dashboard, user),
      reset: () => this.sendPasswordReset(dashboard, user),
      factors: () => this.resetFactors(dashboard, user),
      'end-sessions': () => this.endSessions(dashboard, user),
      block: () => this.setStatus(dashboard, user, 'blocked'),
      unblock: () => this.setStatus(dashboard, user, 'active'),
      delete: () => this.delete(dashboard, user),
    });
  }

  private saveProfile(dashboard: DashboardVisit, user: User): Promise<string> {
    const changes = readProfileChanges(dashboard, user);
    return dashboard.submitForm(
      () => this.editor.update(dashboard.actor, dashboard.instance, user.id, parseInput(UserInput, changes)),
      () => this.show(dashboard, user.id),
    );
  }

  private markPassword(dashboard: DashboardVisit, user: User): Promise<string> {
    const changes = { must_change_password: dashboard.checked('must_change_password') };
    return dashboard.submitForm(
      () => this.editor.update(dashboard.actor, dashboard.instance, user.id, changes),
      () => this.show(dashboard, user.id),
    );
  }

  private sendPasswordReset(dashboard: DashboardVisit, user: User): Promise<string> {
    return dashboard.submitForm(
      async () => {
        await this.emails.resetFor(dashboard.actor, dashboard.instance, user);
        return `${dashboard.path}?done=sent`;
      },
      () => this.show(dashboard, user.id),
    );
  }

  private resetFactors(dashboard: DashboardVisit, user: User): Promise<string> {
    return dashboard.submitForm(
      () => this.editor.resetFactors(dashboard.actor, user),
      () => this.show(dashboard, user.id),
    );
  }

  private async endSessions(dashboard: DashboardVisit, user: User): Promise<string> {
    await this.editor.revokeSessions(dashboard.actor, user);
    return dashboard.visit.redirect(`${dashboard.path}?done=revoked`);
  }

  private setStatus(dashboard: DashboardVisit, user: User, status: User['status']): Promise<string> {
    return dashboard.submitForm(
      () => this.editor.update(dashboard.actor, dashboard.instance, user.id, { status }),
      () => this.show(dashboard, user.id),
    );
  }

  private delete(dashboard: DashboardVisit, user: User): Promise<string> {
    return dashboard.submitForm(
      async () => {
        dashboard.requireConfirmation(readableEmail(user.email), (typed) => confirmsEmail(typed, user.email));
        await this.editor.delete(dashboard.actor, user);
        return dashboard.instancePath('/users?done=deleted');
      },
      () => this.show(dashboard, user.id),
    );
  }
}
