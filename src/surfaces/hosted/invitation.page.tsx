import type { VNode } from 'preact';
import { type InvitationTerms, termsSentences } from '#domain/organizations/invitation-letter.js';
import type { OpenInvitation } from '#domain/organizations/invitations.repository.js';
import { isPlaceholder } from '#domain/users/email-address.js';
import type { User } from '#domain/users/user.js';
import { ASK_AGAIN } from '#flows/sign-in/destination.js';
import { Alert } from '#platform/ui/components/alert.js';
import { CardPage } from '#platform/ui/components/card-page.js';
import { Form } from '#platform/ui/components/form.js';
import { Person } from '#platform/ui/components/person.js';
import { readableEmail } from '#platform/ui/readable-address.js';
import type { Visit } from '#surfaces/pages/visit.js';
import { backToApp, useAnotherAccount } from '#surfaces/pages/ways-on.js';

interface InvitationPageProps {
  visit: Visit;
  invitation: OpenInvitation;
  terms: InvitationTerms;
  /** Whoever is signed in, who need not be the one invited. */
  user?: User;
  notice?: string;
}

export function InvitationPage(props: InvitationPageProps): VNode {
  const { visit, invitation, terms, user, notice } = props;
  const { t, instance } = visit;
  const app = backToApp(visit, invitation.redirectUri ?? undefined);
  return (
    <CardPage
      context={visit.context}
      title={t.invitation.title(invitation.organization?.name ?? instance.displayName)}
      lead={t.invitation.lead(readableEmail(invitation.email), instance.displayName)}
      footer={user && <a href={app.href}>{app.label}</a>}
    >
      <Alert>{notice}</Alert>
      <Terms visit={visit} terms={terms} />
      {user && <Person name={user.name} email={isPlaceholder(user.email) ? null : user.email} />}
      {!user ? (
        <SignInFirst {...props} />
      ) : user.email === invitation.email ? (
        <Accept {...props} />
      ) : (
        <SwitchAccount {...props} />
      )}
    </CardPage>
  );
}

export function Terms({ visit, terms }: Pick<InvitationPageProps, 'visit' | 'terms'>): VNode | null {
  const sentences = termsSentences(visit.t, terms);
  if (sentences.length === 0) return null;
  return (
    <div class="center">
      {sentences.map((sentence) => (
        <p>{sentence}</p>
      ))}
    </div>
  );
}

/** Both ways are offered, so that the link does not tell whether its address has an account. */
function SignInFirst({ visit }: InvitationPageProps): VNode {
  const { t } = visit;
  return (
    <div class="stack tight">
      <a class="button primary" href={visit.link('/sign-up')}>
        {t.invitation.signUp}
      </a>
      <a class="button" href={visit.link('/sign-in')}>
        {t.invitation.signIn}
      </a>
    </div>
  );
}

function SwitchAccount({ visit }: InvitationPageProps): VNode {
  const { t } = visit;
  const { href, label } = useAnotherAccount(visit, visit.destination);
  return (
    <>
      <Alert tone="warn">{t.invitation.otherAccount}</Alert>
      <div class="stack tight">
        <a class="button primary" href={href}>
          {label}
        </a>
        <a class="button" href={visit.link('/sign-up', ASK_AGAIN)}>
          {t.invitation.signUp}
        </a>
      </div>
    </>
  );
}

function Accept({ visit, invitation, user }: InvitationPageProps): VNode {
  const { t } = visit;
  const isProven = Boolean(user?.emailVerifiedAt);
  return (
    <Form action={visit.destination.redirectUri} token={visit.formToken}>
      <input type="hidden" name="invitation" value={invitation.id} />
      <Alert tone="info">{!isProven && t.invitation.unverified}</Alert>
      <button class="button primary" name="intent" value={isProven ? 'accept' : 'confirm'}>
        {isProven ? t.invitation.accept : t.challenge.verifyTitle}
      </button>
    </Form>
  );
}
