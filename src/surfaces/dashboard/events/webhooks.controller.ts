import { Controller, Get, Param, Post } from '@nestjs/common';
import { DeliveriesRepository } from '#domain/events/deliveries.repository.js';
import { WEBHOOK_EVENTS } from '#domain/events/webhook-events.js';
import { WebhooksRepository } from '#domain/events/webhooks.repository.js';
import { WebhookEditor } from '#flows/setup/webhook-editor.js';
import { Database } from '#platform/database/database.js';
import { runFormAction } from '#surfaces/pages/form-actions.js';
import { CurrentDashboard, Requires } from '../visit/dashboard-access.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';
import { webhookPage } from './webhook.page.js';
import { webhooksPage } from './webhooks.page.js';

@Controller('dashboard/instances/:instance/webhooks')
export class WebhooksController {
  constructor(
    private readonly database: Database,
    private readonly webhooks: WebhooksRepository,
    private readonly deliveries: DeliveriesRepository,
    private readonly editor: WebhookEditor,
  ) {}

  @Get()
  @Requires('viewer')
  async list(@CurrentDashboard() dashboard: DashboardVisit): Promise<string> {
    const webhooks = await this.webhooks.list(this.database, dashboard.instance.id);
    return webhooksPage(
      dashboard,
      webhooks.map((webhook) => ({ ...webhook, damaged: this.webhooks.readSecret(webhook) === null })),
    );
  }

  @Post()
  @Requires('admin')
  add(@CurrentDashboard() dashboard: DashboardVisit): Promise<string> {
    const input = {
      url: dashboard.url('url'),
      events: WEBHOOK_EVENTS.filter((type) => dashboard.checked(type)),
    };
    return dashboard.submitForm(
      async () =>
        `${dashboard.path}/${(await this.editor.create(dashboard.actor, dashboard.instance, input)).id}?done=created`,
      () => this.list(dashboard),
    );
  }

  @Get(':webhook')
  @Requires('viewer')
  async show(@CurrentDashboard() dashboard: DashboardVisit, @Param('webhook') id: string): Promise<string> {
    const webhook = await this.editor.get(dashboard.instance, id);
    const secret = this.webhooks.readSecret(webhook);
    return webhookPage(dashboard, {
      webhook,
      damaged: secret === null,
      secret: dashboard.can('admin') ? (secret ?? undefined) : undefined,
      deliveries: await this.deliveries.list(dashboard.instance.id, id, dashboard.pageRequest),
    });
  }

  @Post(':webhook')
  @Requires('admin')
  submit(@CurrentDashboard() dashboard: DashboardVisit, @Param('webhook') id: string): Promise<string> {
    return runFormAction(dashboard.visit, {
      test: () => this.sendTest(dashboard, id),
      replay: () => this.replay(dashboard, id),
      remove: () => this.remove(dashboard, id),
    });
  }

  private sendTest(dashboard: DashboardVisit, id: string): Promise<string> {
    return dashboard.submitForm(
      async () => {
        await this.editor.test(dashboard.actor, dashboard.instance, id);
        return `${dashboard.path}?done=sent`;
      },
      () => this.show(dashboard, id),
    );
  }

  private replay(dashboard: DashboardVisit, id: string): Promise<string> {
    return dashboard.submitForm(
      async () => {
        await this.editor.replay(dashboard.actor, dashboard.instance, id, dashboard.id('delivery'));
        return `${dashboard.path}?done=sent`;
      },
      () => this.show(dashboard, id),
    );
  }

  private remove(dashboard: DashboardVisit, id: string): Promise<string> {
    return dashboard.submitForm(
      async () => {
        await this.editor.delete(dashboard.actor, dashboard.instance, id);
        return dashboard.instancePath('/webhooks?done=deleted');
      },
      () => this.show(dashboard, id),
    );
  }
}
