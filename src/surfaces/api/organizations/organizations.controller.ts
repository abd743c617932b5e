import { Body, Controller, Delete, Get, Param, Patch, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Instance } from '#domain/instances/instance.js';
import type { AppAuthority } from '#domain/organizations/authority.js';
import { NewOrganizationInput, OrganizationInput } from '#domain/organizations/inputs.js';
import { ORGANIZATION, organizationItem } from '#domain/organizations/items.js';
import { OrganizationEditor } from '#domain/organizations/organization-editor.js';
import { OrganizationsRepository } from '#domain/organizations/organizations.repository.js';
import { ServerConfig } from '#platform/config/server-config.js';
import { Database } from '#platform/database/database.js';
import type { Item } from '#platform/http/item.js';
import { listResponse, pageRequested } from '#platform/http/list-response.js';
import { DELETED, Operation, PAGING, listOf } from '#platform/http/operation.js';
import { param } from '#platform/http/request-values.js';
import { parseInput } from '#platform/validation/parse-input.js';
import { InvalidInput } from '#platform/validation/public-error.js';
import { Caller, WithSecretKey } from '../api-access.js';
import { apiOrigin } from '../api-origin.js';
import { apiPaths } from '../api-paths.js';
import { TheApp } from './app-authority.js';

@Controller(apiPaths('organizations'))
@WithSecretKey()
export class OrganizationsController {
  constructor(
    private readonly config: ServerConfig,
    private readonly database: Database,
    private readonly editor: OrganizationEditor,
    private readonly organizations: OrganizationsRepository,
  ) {}

  @Get()
  @Operation('List organizations, newest first', { query: PAGING, answer: listOf(ORGANIZATION) })
  async list(@Caller() instance: Instance, @Res({ passthrough: true }) reply: FastifyReply): Promise<string> {
    const { request } = reply;
    const page = await this.organizations.search(
      instance,
      param(request.query, 'query') ?? '',
      pageRequested(request),
    );
    return listResponse(reply, apiOrigin(request, this.config), page, organizationItem);
  }

  @Get('search')
  @Operation('Search organizations', {
    query: { query: 'For example `name:acme* domain:example.com`.', ...PAGING },
    answer: listOf(ORGANIZATION),
  })
  search(@Caller() instance: Instance, @Res({ passthrough: true }) reply: FastifyReply): Promise<string> {
    if (!param(reply.request.query, 'query')?.trim()) throw new InvalidInput('query', 'is required');
    return this.list(instance, reply);
  }

  @Get(':org')
  @Operation('Get an organization, by id or slug', { answer: ORGANIZATION })
  async show(@Caller() instance: Instance, @Param('org') org: string): Promise<Item> {
    return organizationItem(await this.organizations.get(this.database, instance.id, org));
  }

  @Post()
  @Operation('Create an organization', { status: 201, body: NewOrganizationInput, answer: ORGANIZATION })
  async create(@TheApp() app: AppAuthority, @Body() body: unknown): Promise<Item> {
    return organizationItem(await this.editor.create(app, parseInput(NewOrganizationInput, body)));
  }

  @Patch(':org')
  @Operation('Update an organization', { body: OrganizationInput, answer: ORGANIZATION })
  async update(@TheApp() app: AppAuthority, @Param('org') org: string, @Body() body: unknown): Promise<Item> {
    return organizationItem(await this.editor.update(app, org, parseInput(OrganizationInput, body)));
  }

  @Delete(':org')
  @Operation('Delete an organization, with its memberships, invitations and domains', { answer: DELETED })
  async delete(@TheApp() app: AppAuthority, @Param('org') org: string): Promise<object> {
    return { deleted: true, id: (await this.editor.delete(app, org)).id };
  }
}
