import type { VNode } from 'preact';
import { Alert } from '../ui/components/alert.js';
import { CardPage } from '../ui/components/card-page.js';
import { Form } from '../ui/components/form.js';
import { Person } from '../ui/components/person.js';
import { isPlaceholder } from '../users/email-address.js';
import type { User } from '../users/user.js';
import type { Visit } from './visit.js';

/** The Rails SDK signs out only locally, so an automatic redirect here would sign the person straight back in. */
export function ContinuePage({ visit, user, notice }: { visit: Visit; user: User; notice?: string }): VNode {
  const { t, instance } = visit;
  const email = isPlaceholder(user.email) ? null : user.email;
  return (
    <CardPage context={visit.context} title={t.signIn.title(instance.displayName)} lead={t.signIn.lead}>
      <Alert tone="info">{notice}</Alert>
      <Person name={user.name} email={email} />
      <Form action={visit.link('/sign-in')} token={visit.formToken} class="stack tight">
        <input type="hidden" name="user" value={user.id} />
        <button class="button primary" name="intent" value="continue">
          {t.signIn.continueAs(user.name ?? user.email)}
        </button>
        <a class="button" href={visit.link('/sign-in', { prompt: 'login' })}>
          {t.signIn.anotherAccount}
        </a>
      </Form>
    </CardPage>
  );
}
