import { Body, Controller, Delete, Get, Patch, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { ServerConfig } from '../config/server-config.js';
import { Database } from '../database/database.js';
import type { App } from '../database/generated/client.js';
import type { Actor } from '../events/record.js';
import type { Item } from '../http/item.js';
import { listResponse, pageRequested } from '../http/list-response.js';
import { DELETED, Operation, PAGING, itemOf, listOf, object, string, time } from '../http/operation.js';
import { param } from '../http/request-values.js';
import { AppsRepository } from '../instances/apps.repository.js';
import { InstanceCatalog } from '../instances/instance-catalog.js';
import { AppEditor, NameInput } from '../provisioning/app-editor.js';
import { parseInput } from '../validation/parse-input.js';
import { Managed, WithManagementToken } from './admin-access.js';

const APP = itemOf('app', object({ name: string, organization_id: string, created_at: time }));

@Controller('admin/v1/apps')
export class AdminAppsController {
  constructor(
    private readonly config: ServerConfig,
    private readonly database: Database,
    private readonly apps: AppsRepository,
    private readonly catalog: InstanceCatalog,
    private readonly editor: AppEditor,
  ) {}

  @Get()
  @WithManagementToken()
  @Operation('List apps, newest first', {
    query: { query: 'Part of a name or a subdomain.', ...PAGING },
    answer: listOf(APP),
  })
  async list(
    @Managed('within') organizationId: string | undefined,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    const page = await this.catalog.apps(
      { organizationId, text: param(reply.request.query, 'query') },
      pageRequested(reply.request),
    );
    return listResponse(reply, this.config.dashboardUrl.origin, page, (app) => this.show(app));
  }

  @Post()
  @WithManagementToken()
  @Operation('Create an app', { status: 201, body: NameInput, answer: APP })
  async create(
    @Managed('actor') actor: Actor,
    @Managed('within') within: string | undefined,
    @Body() body: unknown,
  ): Promise<Item> {
    const organizationId =
      within ?? (await this.database.transaction((tx) => this.apps.operatorOrganizationId(tx)));
    return this.show(await this.editor.create(actor, organizationId, parseInput(NameInput, body)));
  }

  @Get(':app')
  @WithManagementToken('app')
  @Operation('Get an app', { answer: APP })
  show(@Managed('app') { id, name, organizationId, createdAt }: App): Item {
    return { id, resource: 'app', data: { name, organization_id: organizationId, created_at: createdAt } };
  }

  @Patch(':app')
  @WithManagementToken('app')
  @Operation('Rename an app', { body: NameInput, answer: APP })
  async rename(
    @Managed('actor') actor: Actor,
    @Managed('app') app: App,
    @Body() body: unknown,
  ): Promise<Item> {
    return this.show(await this.editor.rename(actor, app, parseInput(NameInput, body)));
  }

  @Delete(':app')
  @WithManagementToken('app')
  @Operation('Delete an app, with all of its instances', { answer: DELETED })
  async delete(@Managed('actor') actor: Actor, @Managed('app') app: App): Promise<object> {
    await this.editor.delete(actor, app);
    return { deleted: true, id: app.id };
  }
}
