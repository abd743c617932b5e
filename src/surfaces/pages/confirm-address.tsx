import type { VNode } from 'preact';
import { isPlaceholder } from '#domain/users/email-address.js';
import type { User } from '#domain/users/user.js';
import { Alert } from '#platform/ui/components/alert.js';
import { Form } from '#platform/ui/components/form.js';
import type { Visit } from './visit.js';

interface ConfirmAddressProps {
  visit: Visit;
  user: User;
  hasMail: boolean;
  /** The page to come back to, with its query. */
  back: string;
}

export function canConfirmAddress(user: User, hasMail: boolean): boolean {
  return hasMail && user.emailVerifiedAt === null && !isPlaceholder(user.email);
}

/** It is the same for every unverified user, so it tells nothing of the invitations or domains that await an address. */
export function ConfirmAddress({ visit, user, hasMail, back }: ConfirmAddressProps): VNode | null {
  if (!canConfirmAddress(user, hasMail)) return null;
  const { t } = visit;
  return (
    <Alert tone="warn">
      <Form action={visit.linkBackTo('/confirm-address', back)} token={visit.formToken} class="stack tight">
        <input type="hidden" name="user" value={user.id} />
        <p>{t.chooseOrganization.confirmAddress}</p>
        <div>
          <button class="button small">{t.challenge.verifyTitle}</button>
        </div>
      </Form>
    </Alert>
  );
}
