import { Controller, Get, Post } from '@nestjs/common';
import { MembershipEditor } from '#domain/organizations/membership-editor.js';
import { OrganizationEditor } from '#domain/organizations/organization-editor.js';
import type { FormState } from '#surfaces/pages/form-state.js';
import { GeneralPage, LeavePage } from './general.page.js';
import { CurrentMember, MemberPages } from './organization-access.js';
import { OrganizationForms } from './organization-forms.js';
import type { MemberVisit } from './organization-visit.js';

/** What every member may open: the organization's name, their own roles, and the way out. */
@Controller('organization')
@MemberPages(null)
export class OrganizationController {
  constructor(
    private readonly forms: OrganizationForms,
    private readonly organizations: OrganizationEditor,
    private readonly members: MembershipEditor,
  ) {}

  @Get()
  show(@CurrentMember() at: MemberVisit): string {
    return showGeneral(at, {});
  }

  @Post()
  submit(@CurrentMember() at: MemberVisit): Promise<string> {
    return this.forms.submit(at, {
      actions: { default: () => this.rename(at) },
      fields: ['name'],
      showAgain: (state) => showGeneral(at, state),
    });
  }

  @Get('leave')
  askToLeave(@CurrentMember() at: MemberVisit): string {
    return showLeave(at, {});
  }

  @Post('leave')
  confirmLeaving(@CurrentMember() at: MemberVisit): Promise<string> {
    return this.forms.submit(at, {
      actions: { default: () => this.leave(at) },
      showAgain: (state) => showLeave(at, state),
    });
  }

  private async rename(at: MemberVisit): Promise<string> {
    await this.organizations.update(at.authority, at.organization.id, { name: at.visit.field('name') });
    return at.finish('', 'saved');
  }

  private async leave(at: MemberVisit): Promise<string> {
    await this.members.remove(at.authority, at.organization.id, at.user.id);
    return at.finishLeaving();
  }
}

function showGeneral(at: MemberVisit, state: FormState): string {
  return at.visit.standalonePage(GeneralPage({ at, state }), { status: state.status });
}

function showLeave(at: MemberVisit, state: FormState): string {
  return at.visit.standalonePage(LeavePage({ at, state }), { status: state.status });
}
