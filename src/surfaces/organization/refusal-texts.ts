import { MAX_DOMAINS } from '#domain/organizations/domains.js';
import { MAX_NAME_LENGTH, MAX_ROLES_OF_MEMBER } from '#domain/organizations/organization.js';
import type { RefusalReason } from '#domain/organizations/refusals.js';
import type { Messages } from '#platform/ui/messages/index.js';

/** The sentence for each refusal that these pages can meet. */
export function refusalText(t: Messages, reason: RefusalReason): string | undefined {
  const { refusals } = t.organization;
  const texts: Partial<Record<RefusalReason, string>> = {
    ...refusals,
    invalid_name: refusals.invalid_name(MAX_NAME_LENGTH),
    too_many_roles: refusals.too_many_roles(MAX_ROLES_OF_MEMBER),
    too_many_domains: refusals.too_many_domains(MAX_DOMAINS),
    invalid_email: t.fieldErrors.emailInvalid,
    permission_denied: t.errors.notPermitted.body,
  };
  return texts[reason];
}

export function tooOftenText(t: Messages, seconds: number): string {
  const minutes = Math.ceil(seconds / 60);
  const format = new Intl.RelativeTimeFormat(t.lang);
  const when =
    minutes < 120 ? format.format(minutes, 'minute') : format.format(Math.ceil(minutes / 60), 'hour');
  return t.organization.tooOften(when);
}
