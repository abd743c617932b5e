import { Controller, Get, Post } from '@nestjs/common';
import { OrganizationRefused } from '#domain/organizations/refusals.js';
import type { SignedIn } from '#domain/sessions/session.js';
import { withoutOrganization } from '#flows/sign-in/destination.js';
import { OrganizationFlow } from '#flows/sign-in/organization-flow.js';
import { SessionFlow } from '#flows/sign-in/session-flow.js';
import { PageError } from '#platform/http/page-error.js';
import { Alert } from '#platform/ui/components/alert.js';
import { CardPage } from '#platform/ui/components/card-page.js';
import { Field, Form } from '#platform/ui/components/form.js';
import { type FormState, typedValues } from '#surfaces/pages/form-state.js';
import { refusedNameText } from '#surfaces/pages/organization-name.js';
import { CurrentVisit, HostedPages } from '#surfaces/pages/page-access.js';
import type { Visit } from '#surfaces/pages/visit.js';
import { afterRefusedJoin, whileSignedIn } from './organization-pages.js';
import { SignedInAs } from './signed-in-as.js';

@Controller('create-organization')
@HostedPages()
export class CreateOrganizationController {
  constructor(
    private readonly sessions: SessionFlow,
    private readonly flow: OrganizationFlow,
  ) {}

  @Get()
  show(@CurrentVisit() visit: Visit): Promise<string> {
    return whileSignedIn(
      visit,
      this.sessions,
      (current) =>
        visit.instance.settings.allow_organization_creation
          ? render(visit, current, {})
          : render(visit, current, {
              notice: visit.t.chooseOrganization.refusals.creation_disabled,
              status: 403,
            }),
      { comesBack: visit.instance.settings.allow_organization_creation },
    );
  }

  @Post()
  submit(@CurrentVisit() visit: Visit): Promise<string> {
    return whileSignedIn(visit, this.sessions, async (current) => {
      try {
        return visit.conclude(await this.flow.create(visit.attempt, current, visit.field('name')));
      } catch (refusal) {
        return render(visit, current, {
          values: typedValues(visit, 'name'),
          ...afterRefusedCreation(visit, refusal),
        });
      }
    });
  }
}

function afterRefusedCreation(visit: Visit, error: unknown): FormState {
  const { t } = visit;
  if (error instanceof PageError && error.code === 'rate_limited')
    return { notice: t.createOrganization.tooMany, status: error.status };
  if (!(error instanceof OrganizationRefused) || error.reason !== 'invalid_name')
    return afterRefusedJoin(visit, error);
  return { errors: { name: refusedNameText(visit) }, status: 422 };
}

function render(visit: Visit, { user }: SignedIn, state: FormState): string {
  const { t, instance } = visit;
  const texts = t.createOrganization;
  const allowed = instance.settings.allow_organization_creation;
  visit.resume(withoutOrganization(visit.destination.params));
  return visit.page(
    <CardPage
      context={visit.context}
      title={texts.title}
      lead={allowed && texts.lead}
      footer={<SignedInAs visit={visit} user={user} />}
    >
      <Alert>{state.notice}</Alert>
      {allowed && (
        <Form action={visit.link('/create-organization')} token={visit.formToken}>
          <input type="hidden" name="user" value={user.id} />
          <Field
            name="name"
            label={texts.name}
            value={state.values?.name}
            error={state.errors?.name}
            input={{ type: 'text', autocomplete: 'organization', required: true, autofocus: true }}
          />
          <button class="button primary">{texts.submit}</button>
        </Form>
      )}
      <a class="center" href={visit.link('/choose-organization')}>
        {t.common.cancel}
      </a>
    </CardPage>,
    { status: state.status },
  );
}
