import { Controller, Get, Post } from '@nestjs/common';
import { UserInput } from '#domain/users/user-input.js';
import { UserSearchRepository } from '#domain/users/user-search.repository.js';
import type { ListedUser } from '#domain/users/user.js';
import { UserEditor } from '#flows/accounts/user-editor.js';
import type { Page } from '#platform/search/keyset.js';
import { parseInput } from '#platform/validation/parse-input.js';
import { CurrentDashboard, Requires } from '../visit/dashboard-access.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { searchFields, searchQuery } from '../visit/search-query.js';
import { newUserPage } from './new-user.page.js';
import { readProfile } from './profile-form.js';
import { usersPage } from './users.page.js';

@Controller('dashboard/instances/:instance/users')
export class DashboardUsersController {
  constructor(
    private readonly search: UserSearchRepository,
    private readonly editor: UserEditor,
  ) {}

  @Get()
  @Requires('viewer')
  async list(@CurrentDashboard() dashboard: DashboardVisit): Promise<string> {
    const page = await dashboard.catchRefusal(() => this.findByEmailOrName(dashboard));
    return usersPage(dashboard, searchQuery(dashboard), page);
  }

  @Get('new')
  @Requires('admin')
  newUser(@CurrentDashboard() dashboard: DashboardVisit): string {
    return newUserPage(dashboard);
  }

  @Post('new')
  @Requires('admin')
  create(@CurrentDashboard() dashboard: DashboardVisit): Promise<string> {
    const password = {
      password: dashboard.visit.field('password') || undefined,
      must_change_password: dashboard.checked('must_change_password'),
    };
    return dashboard.submitForm(
      async () => {
        const { id } = await this.editor.create(
          dashboard.actor,
          dashboard.instance,
          parseInput(UserInput, Object.assign(readProfile(dashboard), password)),
        );
        return dashboard.instancePath(`/users/${id}?done=created`);
      },
      () => this.newUser(dashboard),
    );
  }

  private findByEmailOrName(dashboard: DashboardVisit): Promise<Page<ListedUser>> {
    return searchFields(dashboard, ['email', 'name'], (query) =>
      this.search.find(dashboard.instance, query, dashboard.pageRequest),
    );
  }
}
