import type { VNode } from 'preact';
import { isPlaceholder } from '#domain/users/email-address.js';
import type { User } from '#domain/users/user.js';
import { Person } from '#platform/ui/components/person.js';
import type { Messages } from '#platform/ui/messages/index.js';
import { readableEmail } from '#platform/ui/readable-address.js';

type Named = Pick<User, 'name' | 'email'>;

/** A provider may have given neither a name nor an address. */
export function nameOf(t: Messages, { name, email }: Named): string {
  return name ?? (isPlaceholder(email) ? t.organization.unnamed : readableEmail(email));
}

export function MemberName({ t, member }: { t: Messages; member: Named }): VNode {
  if (isPlaceholder(member.email)) return <Person name={nameOf(t, member)} email={null} />;
  return <Person name={member.name} email={member.email} />;
}
