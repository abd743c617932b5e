import { Body, Controller, Delete, Get, Param, Patch, Post } from '@nestjs/common';
import type { Instance } from '#domain/instances/instance.js';
import type { AppAuthority } from '#domain/organizations/authority.js';
import { OrganizationDomains } from '#domain/organizations/domains.js';
import { OrganizationDomainsRepository } from '#domain/organizations/domains.repository.js';
import { DomainChanges, NewDomainInput } from '#domain/organizations/inputs.js';
import { DOMAIN, domainItem } from '#domain/organizations/items.js';
import { OrganizationsRepository } from '#domain/organizations/organizations.repository.js';
import { Database } from '#platform/database/database.js';
import type { Item } from '#platform/http/item.js';
import { DELETED, Operation, listOf } from '#platform/http/operation.js';
import { parseInput } from '#platform/validation/parse-input.js';
import { Caller, WithSecretKey } from '../api-access.js';
import { apiPaths } from '../api-paths.js';
import { TheApp } from './app-authority.js';

@Controller(apiPaths('organizations/:org/domains'))
@WithSecretKey()
export class OrganizationDomainsController {
  constructor(
    private readonly database: Database,
    private readonly organizations: OrganizationsRepository,
    private readonly claims: OrganizationDomainsRepository,
    private readonly domains: OrganizationDomains,
  ) {}

  @Get()
  @Operation('List all of an organization’s domains', { answer: listOf(DOMAIN) })
  async list(@Caller() instance: Instance, @Param('org') org: string): Promise<Item[]> {
    const organization = await this.organizations.get(this.database, instance.id, org);
    return (await this.claims.list(this.database, organization)).map(domainItem);
  }

  @Get(':domain')
  @Operation('Get a domain, with its TXT record', { answer: DOMAIN })
  async show(
    @Caller() instance: Instance,
    @Param('org') org: string,
    @Param('domain') domain: string,
  ): Promise<Item> {
    const organization = await this.organizations.get(this.database, instance.id, org);
    return domainItem(await this.claims.get(this.database, organization, domain));
  }

  @Post()
  @Operation('Add a domain to an organization', { status: 201, body: NewDomainInput, answer: DOMAIN })
  async add(@TheApp() app: AppAuthority, @Param('org') org: string, @Body() body: unknown): Promise<Item> {
    return domainItem(await this.domains.add(app, org, parseInput(NewDomainInput, body)));
  }

  @Patch(':domain')
  @Operation('Vouch for a domain, or turn its auto-join on or off', { body: DomainChanges, answer: DOMAIN })
  async update(
    @TheApp() app: AppAuthority,
    @Param('org') org: string,
    @Param('domain') domain: string,
    @Body() body: unknown,
  ): Promise<Item> {
    return domainItem(await this.domains.update(app, org, domain, parseInput(DomainChanges, body)));
  }

  @Post(':domain/verify')
  @Operation('Verify a domain by its TXT record', { answer: DOMAIN })
  async verify(
    @TheApp() app: AppAuthority,
    @Param('org') org: string,
    @Param('domain') domain: string,
  ): Promise<Item> {
    return domainItem(await this.domains.verify(app, org, domain));
  }

  @Delete(':domain')
  @Operation('Remove a domain. Those who joined by it stay members', { answer: DELETED })
  async remove(
    @TheApp() app: AppAuthority,
    @Param('org') org: string,
    @Param('domain') domain: string,
  ): Promise<object> {
    return { deleted: true, id: (await this.domains.remove(app, org, domain)).domain };
  }
}
