import { Body, Controller, Delete, Get, Param, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Instance } from '#domain/instances/instance.js';
import type { AppAuthority } from '#domain/organizations/authority.js';
import { InvitationInput } from '#domain/organizations/inputs.js';
import { InvitationSender } from '#domain/organizations/invitation-sender.js';
import {
  type InvitationScope,
  OrganizationInvitationsRepository,
} from '#domain/organizations/invitations.repository.js';
import { INVITATION, invitationItem } from '#domain/organizations/items.js';
import { OrganizationsRepository } from '#domain/organizations/organizations.repository.js';
import { invitationNotFound } from '#domain/organizations/refusals.js';
import { readEmailAddress } from '#domain/users/typed-email.js';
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
import { API_ROOTS } from '../api-paths.js';
import { TheApp } from './app-authority.js';

const OF_ORGANIZATION = 'organizations/:org/invitations';
const OF_INSTANCE = 'invitations';

const LIST = {
  query: { email: 'Only the invitation of this address.', ...PAGING },
  answer: listOf(INVITATION),
};
const CREATE = { status: 201, body: InvitationInput, answer: INVITATION };

/** Each route comes twice: for an organization and, with a null `org`, for the instance alone. */
@Controller(API_ROOTS)
@WithSecretKey()
export class InvitationsController {
  constructor(
    private readonly config: ServerConfig,
    private readonly database: Database,
    private readonly organizations: OrganizationsRepository,
    private readonly invitations: OrganizationInvitationsRepository,
    private readonly sender: InvitationSender,
  ) {}

  @Get(OF_ORGANIZATION)
  @Operation('List an organization’s invitations, newest first', LIST)
  async list(
    @Caller() instance: Instance,
    @Param('org') org: string | null,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    const { request } = reply;
    const scope = await this.scopeOf(instance, org);
    const page = await this.invitations.list(
      this.database,
      scope,
      pageRequested(request),
      emailIn(request.query),
    );
    return listResponse(reply, apiOrigin(request, this.config), page, (row) => invitationItem(row));
  }

  @Get(`${OF_ORGANIZATION}/:id`)
  @Operation('Get an invitation to an organization', { answer: INVITATION })
  async show(
    @Caller() instance: Instance,
    @Param('org') org: string | null,
    @Param('id') id: string,
  ): Promise<Item> {
    const invitation = await this.invitations.find(this.database, await this.scopeOf(instance, org), id);
    if (!invitation) throw invitationNotFound();
    return invitationItem(invitation);
  }

  @Post(OF_ORGANIZATION)
  @Operation('Invite an address to an organization', CREATE)
  async create(
    @TheApp() app: AppAuthority,
    @Param('org') org: string | null,
    @Body() body: unknown,
  ): Promise<Item> {
    const { invitation, url } = await this.sender.invite(app, org, parseInput(InvitationInput, body));
    return invitationItem(invitation, url);
  }

  @Delete(`${OF_ORGANIZATION}/:id`)
  @Operation('Revoke an invitation to an organization', { answer: DELETED })
  async revoke(
    @TheApp() app: AppAuthority,
    @Param('org') org: string | null,
    @Param('id') id: string,
  ): Promise<object> {
    await this.sender.revoke(app, org, id);
    return { deleted: true, id };
  }

  @Get(OF_INSTANCE)
  @Operation('List invitations to the instance alone, newest first', LIST)
  listOfInstance(
    @Caller() instance: Instance,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    return this.list(instance, null, reply);
  }

  @Get(`${OF_INSTANCE}/:id`)
  @Operation('Get an invitation to the instance', { answer: INVITATION })
  showOfInstance(@Caller() instance: Instance, @Param('id') id: string): Promise<Item> {
    return this.show(instance, null, id);
  }

  @Post(OF_INSTANCE)
  @Operation('Invite an address to sign up, even where sign-up is closed', CREATE)
  createOfInstance(@TheApp() app: AppAuthority, @Body() body: unknown): Promise<Item> {
    return this.create(app, null, body);
  }

  @Delete(`${OF_INSTANCE}/:id`)
  @Operation('Revoke an invitation to the instance', { answer: DELETED })
  revokeOfInstance(@TheApp() app: AppAuthority, @Param('id') id: string): Promise<object> {
    return this.revoke(app, null, id);
  }

  private async scopeOf({ id: instanceId }: Instance, org: string | null): Promise<InvitationScope> {
    return {
      instanceId,
      orgId: org === null ? null : (await this.organizations.get(this.database, instanceId, org)).id,
    };
  }
}

function emailIn(query: unknown): string | undefined {
  const typed = param(query, 'email');
  const email = typed === undefined ? undefined : readEmailAddress(typed);
  if (email === null) throw new InvalidInput('email', 'must be an address like name@example.com');
  return email;
}
