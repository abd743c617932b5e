import { Controller, Get } from '@nestjs/common';
import { MembershipSearchRepository } from '#domain/organizations/membership-search.repository.js';
import { containsTerm } from '#platform/search/query.js';
import { ListPage } from './list.page.js';
import { CurrentPerson, OrganizationsPages } from './organization-access.js';
import type { OrganizationsVisit } from './organization-visit.js';

/** The organizations that a user belongs to. */
@Controller('organization/list')
@OrganizationsPages()
export class OrganizationListController {
  constructor(private readonly memberships: MembershipSearchRepository) {}

  @Get()
  async show(@CurrentPerson() at: OrganizationsVisit): Promise<string> {
    const { visit, user, search } = at;
    const query = search && containsTerm('name', search);
    const found = await this.memberships.organizationsOf(visit.instance, user.id, query, at.pageRequest);
    return visit.standalonePage(ListPage({ at, found }));
  }
}
