import { Controller, Get, Param, Post } from '@nestjs/common';
import type { Roles } from '#domain/instances/roles.js';
import { InstanceEditor } from '#flows/setup/instance-editor.js';
import { notFound } from '#platform/http/page-error.js';
import { Conflict } from '#platform/validation/public-error.js';
import { runFormAction } from '#surfaces/pages/form-actions.js';
import { CurrentDashboard, Requires } from '../visit/dashboard-access.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { readPermissions, readRoleName } from './role-form.js';
import { RoleHoldersRepository } from './role-holders.repository.js';
import { rolePage } from './role.page.js';
import { rolesPage } from './roles.page.js';

@Controller('dashboard/instances/:instance/roles')
export class RolesController {
  constructor(
    private readonly editor: InstanceEditor,
    private readonly holders: RoleHoldersRepository,
  ) {}

  @Get()
  @Requires('viewer')
  list(@CurrentDashboard() dashboard: DashboardVisit): string {
    return rolesPage(dashboard);
  }

  @Post()
  @Requires('admin')
  submitList(@CurrentDashboard() dashboard: DashboardVisit): Promise<string> {
    return runFormAction(dashboard.visit, { add: () => this.add(dashboard) });
  }

  @Get(':role')
  @Requires('viewer')
  async show(@CurrentDashboard() dashboard: DashboardVisit, @Param('role') role: string): Promise<string> {
    requireRole(dashboard.instance.roles, role);
    return rolePage(dashboard, role, await this.holders.count(dashboard.instance, role));
  }

  @Post(':role')
  @Requires('admin')
  submit(@CurrentDashboard() dashboard: DashboardVisit, @Param('role') role: string): Promise<string> {
    requireRole(dashboard.instance.roles, role);
    return runFormAction(dashboard.visit, {
      default: () => this.save(dashboard, role),
      delete: () => this.remove(dashboard, role),
    });
  }

  private add(dashboard: DashboardVisit): Promise<string> {
    return dashboard.submitForm(
      async () => {
        const [role, permissions] = [readRoleName(dashboard), readPermissions(dashboard)];
        await this.change(dashboard, (roles) => {
          if (Object.hasOwn(roles, role)) throw new Conflict('name', 'is taken by another role');
          return { ...roles, [role]: permissions };
        });
        return `${dashboard.path}?done=created`;
      },
      () => this.list(dashboard),
    );
  }

  private save(dashboard: DashboardVisit, role: string): Promise<string> {
    return dashboard.submitForm(
      () =>
        this.change(dashboard, (roles) => {
          requireRole(roles, role);
          return { ...roles, [role]: readPermissions(dashboard) };
        }),
      () => this.show(dashboard, role),
    );
  }

  private remove(dashboard: DashboardVisit, role: string): Promise<string> {
    return dashboard.submitForm(
      async () => {
        dashboard.requireConfirmation(role);
        await this.change(dashboard, (roles) =>
          Object.fromEntries(Object.entries(roles).filter(([name]) => name !== role)),
        );
        return dashboard.instancePath('/roles?done=removed');
      },
      () => this.show(dashboard, role),
    );
  }

  private async change(dashboard: DashboardVisit, edit: (roles: Roles) => Roles): Promise<void> {
    await this.editor.amend(dashboard.actor, dashboard.instance, ({ roles }) => ({ roles: edit(roles) }));
  }
}

function requireRole(roles: Roles, role: string): void {
  if (!Object.hasOwn(roles, role)) throw notFound();
}
