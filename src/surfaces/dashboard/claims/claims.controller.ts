import { Controller, Get, Post } from '@nestjs/common';
import type { CustomClaims } from '#domain/instances/custom-claims.js';
import { InstanceEditor } from '#flows/setup/instance-editor.js';
import { Conflict } from '#platform/validation/public-error.js';
import { runFormAction } from '#surfaces/pages/form-actions.js';
import { CurrentDashboard, Requires } from '../visit/dashboard-access.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { readClaim } from './claim-form.js';
import { claimsPage } from './claims.page.js';
import { claimsPath, readPreviewQuery } from './preview-path.js';
import { TokenPreviewer } from './token-previewer.js';

@Controller('dashboard/instances/:instance/claims')
export class ClaimsController {
  constructor(
    private readonly editor: InstanceEditor,
    private readonly previewer: TokenPreviewer,
  ) {}

  @Get()
  @Requires('viewer')
  async show(@CurrentDashboard() dashboard: DashboardVisit): Promise<string> {
    const { instance, visit } = dashboard;
    const { email, organization } = readPreviewQuery(dashboard);
    const preview = email === '' ? undefined : await this.previewer.of(instance, email, organization);
    const edited = dashboard.text('edited') || visit.query('edit');
    return claimsPage(dashboard, Object.hasOwn(instance.claims, edited) ? edited : undefined, preview);
  }

  @Post()
  @Requires('admin')
  submit(@CurrentDashboard() dashboard: DashboardVisit): Promise<string> {
    return runFormAction(dashboard.visit, {
      save: () => this.change(dashboard, 'saved', (claims) => withPostedClaim(dashboard, claims)),
      remove: () => this.change(dashboard, 'removed', (claims) => without(claims, dashboard.text('name'))),
    });
  }

  private change(
    dashboard: DashboardVisit,
    done: string,
    edit: (claims: CustomClaims) => CustomClaims,
  ): Promise<string> {
    const next = claimsPath(dashboard, { done });
    return dashboard.submitForm(
      async () => {
        await this.editor.amend(dashboard.actor, dashboard.instance, ({ claims }) => ({
          claims: edit(claims),
        }));
        return next;
      },
      () => this.show(dashboard),
    );
  }
}

function withPostedClaim(dashboard: DashboardVisit, claims: CustomClaims): CustomClaims {
  const { claim, source } = readClaim(dashboard);
  const others = without(claims, dashboard.text('edited'));
  if (Object.hasOwn(others, claim)) throw new Conflict('claim', 'exists already; edit it instead');
  return { ...others, [claim]: source };
}

function without(claims: CustomClaims, claim: string): CustomClaims {
  return Object.fromEntries(Object.entries(claims).filter(([name]) => name !== claim));
}
