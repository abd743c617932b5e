import type { VNode } from 'preact';
import { isPlaceholder } from '#domain/users/email-address.js';
import type { User } from '#domain/users/user.js';
import { readableEmail } from '#platform/ui/readable-address.js';
import type { Visit } from '#surfaces/pages/visit.js';
import { useAnotherAccount } from '#surfaces/pages/ways-on.js';

/** The foot of a page that follows a sign-in: who is signed in, and the way to another account. */
export function SignedInAs({ visit, user }: { visit: Visit; user: User }): VNode {
  const who = (isPlaceholder(user.email) ? user.name : null) ?? readableEmail(user.email);
  const { href, label } = useAnotherAccount(visit, visit.destination);
  return (
    <>
      {visit.t.chooseOrganization.signedInAs(who)}
      <br />
      <a href={href}>{label}</a>
    </>
  );
}
