import type { VNode } from 'preact';
import { passwordHint } from '../credentials/password-rules.js';
import { offersEmailSignUp } from '../sign-in/sign-in-policy.js';
import { Alert } from '../ui/components/alert.js';
import { CardPage } from '../ui/components/card-page.js';
import { EmailField, Field, Form, PasswordField } from '../ui/components/form.js';
import { ProviderButtons } from './provider-buttons.js';
import type { EntryPageProps } from './sign-in.page.js';

export function SignUpPage({ visit, connections, state }: EntryPageProps): VNode {
  const { t, instance } = visit;
  const withForm = offersEmailSignUp(instance);
  const footer = (
    <>
      {t.signUp.haveAccount} <a href={visit.link('/sign-in')}>{t.signIn.link}</a>
    </>
  );
  return (
    <CardPage
      context={visit.context}
      title={t.signUp.title}
      lead={t.signUp.lead(instance.appName)}
      footer={footer}
    >
      <Alert>{state.notice}</Alert>
      <ProviderButtons visit={visit} connections={connections} divided={withForm} />
      {withForm && (
        <Form action={visit.link('/sign-up')} token={visit.formToken}>
          <Field
            name="name"
            label={t.fields.name}
            aside={t.common.optional}
            value={state.values?.name}
            error={state.errors?.name}
            input={{ type: 'text', autocomplete: 'name' }}
          />
          <EmailField t={t} value={state.values?.email} error={state.errors?.email} />
          <PasswordField
            t={t}
            purpose="new"
            hint={passwordHint(instance.settings, t)}
            error={state.errors?.password}
            input={{ minlength: instance.settings.min_password_length }}
          />
          <button class="button primary">{t.common.continue}</button>
        </Form>
      )}
      {!withForm && connections.length === 0 && !state.notice && (
        <Alert tone="info">{t.notices.signup_closed}</Alert>
      )}
    </CardPage>
  );
}
