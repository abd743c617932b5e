import { Body, Controller, Delete, Get, Param, Patch, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Instance } from '#domain/instances/instance.js';
import type { AppAuthority } from '#domain/organizations/authority.js';
import { MembershipChanges, NewMembershipInput } from '#domain/organizations/inputs.js';
import { MEMBERSHIP, membershipId, membershipItem } from '#domain/organizations/items.js';
import { MembershipEditor } from '#domain/organizations/membership-editor.js';
import { MembershipSearchRepository } from '#domain/organizations/membership-search.repository.js';
import { OrganizationsRepository } from '#domain/organizations/organizations.repository.js';
import { UsersRepository } from '#domain/users/users.repository.js';
import { ServerConfig } from '#platform/config/server-config.js';
import { Database } from '#platform/database/database.js';
import type { Item } from '#platform/http/item.js';
import { listResponse, pageRequested } from '#platform/http/list-response.js';
import { DELETED, Operation, PAGING, listOf } from '#platform/http/operation.js';
import { param } from '#platform/http/request-values.js';
import { parseInput } from '#platform/validation/parse-input.js';
import { Caller, WithSecretKey } from '../api-access.js';
import { apiOrigin } from '../api-origin.js';
import { API_ROOTS } from '../api-paths.js';
import { TheApp } from './app-authority.js';

const MEMBERS = 'organizations/:org/members';
const MEMBER = `${MEMBERS}/:user_id`;

@Controller(API_ROOTS)
@WithSecretKey()
export class MembersController {
  constructor(
    private readonly config: ServerConfig,
    private readonly database: Database,
    private readonly users: UsersRepository,
    private readonly organizations: OrganizationsRepository,
    private readonly memberships: MembershipSearchRepository,
    private readonly editor: MembershipEditor,
  ) {}

  @Get(MEMBERS)
  @Operation('List or search an organization’s members, newest first', {
    query: { query: 'For example `role:admin email:*@example.com`.', ...PAGING },
    answer: listOf(MEMBERSHIP),
  })
  async list(
    @Caller() instance: Instance,
    @Param('org') org: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    const { request } = reply;
    const { id } = await this.organizations.get(this.database, instance.id, org);
    const query = param(request.query, 'query') ?? '';
    const page = await this.memberships.membersOf(instance, id, query, pageRequested(request));
    return listResponse(reply, apiOrigin(request, this.config), page, (row) => membershipItem(instance, row));
  }

  @Get('users/:id/organizations')
  @Operation('List or search a user’s memberships, newest first', {
    query: { query: 'For example `name:acme* role:admin`.', ...PAGING },
    answer: listOf(MEMBERSHIP),
  })
  async listOfUser(
    @Caller() instance: Instance,
    @Param('id') id: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    const { request } = reply;
    const user = await this.users.get(this.database, { instanceId: instance.id, id });
    const query = param(request.query, 'query') ?? '';
    const page = await this.memberships.organizationsOf(instance, user.id, query, pageRequested(request));
    return listResponse(reply, apiOrigin(request, this.config), page, (row) => membershipItem(instance, row));
  }

  @Get(MEMBER)
  @Operation('Get a membership', { answer: MEMBERSHIP })
  async show(
    @Caller() instance: Instance,
    @Param('org') org: string,
    @Param('user_id') userId: string,
  ): Promise<Item> {
    const organization = await this.organizations.get(this.database, instance.id, org);
    return membershipItem(instance, await this.memberships.get(this.database, organization, userId));
  }

  @Post(MEMBERS)
  @Operation('Add a user to an organization', { status: 201, body: NewMembershipInput, answer: MEMBERSHIP })
  async add(@TheApp() app: AppAuthority, @Param('org') org: string, @Body() body: unknown): Promise<Item> {
    return membershipItem(
      app.instance,
      await this.editor.add(app, org, parseInput(NewMembershipInput, body)),
    );
  }

  @Patch(MEMBER)
  @Operation('Change a member’s roles', { body: MembershipChanges, answer: MEMBERSHIP })
  async update(
    @TheApp() app: AppAuthority,
    @Param('org') org: string,
    @Param('user_id') userId: string,
    @Body() body: unknown,
  ): Promise<Item> {
    const { roles } = parseInput(MembershipChanges, body);
    return membershipItem(app.instance, await this.editor.setRoles(app, org, userId, roles));
  }

  @Delete(MEMBER)
  @Operation('Remove a member', { answer: DELETED })
  async remove(
    @TheApp() app: AppAuthority,
    @Param('org') org: string,
    @Param('user_id') userId: string,
  ): Promise<object> {
    const removed = await this.editor.remove(app, org, userId);
    return { deleted: true, id: membershipId(removed.orgId, removed.userId) };
  }
}
