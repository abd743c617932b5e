import { Controller, Get } from '@nestjs/common';
import { MembershipSearchRepository } from '#domain/organizations/membership-search.repository.js';
import { OrganizationFlow } from '#flows/sign-in/organization-flow.js';
import { Mailer } from '#platform/mail/mailer.js';
import { containsTerm } from '#platform/search/query.js';
import { ListPage } from './list.page.js';
import { CurrentPerson, OrganizationsPages } from './organization-access.js';
import type { OrganizationsVisit } from './organization-visit.js';

/** The organizations that a user belongs to. */
@Controller('organization/list')
@OrganizationsPages()
export class OrganizationListController {
  constructor(
    private readonly memberships: MembershipSearchRepository,
    private readonly flow: OrganizationFlow,
    private readonly mailer: Mailer,
  ) {}

  @Get()
  async show(@CurrentPerson() at: OrganizationsVisit): Promise<string> {
    const { visit, user, search } = at;
    const query = search && containsTerm('name', search);
    const found = await this.memberships.organizationsOf(visit.instance, user.id, query, at.pageRequest);
    const invitations = await this.flow.invitationsOf(visit.instance, user);
    const invitedTo = invitations.flatMap(({ organization }) => organization ?? []);
    return visit.standalonePage(ListPage({ at, found, invitedTo, hasMail: this.mailer.available }));
  }
}
