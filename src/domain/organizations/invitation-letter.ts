import type { Instance } from '#domain/instances/instance.js';
import type { Letter } from '#platform/mail/letter.js';
import type { MailOrigin } from '#platform/mail/mail-meter.js';
import { chooseMessages } from '#platform/ui/messages/choose-language.js';
import type { Messages } from '#platform/ui/messages/index.js';
import { readableEmail } from '#platform/ui/readable-address.js';
import { roleName } from '#platform/ui/role-name.js';
import type { Organization } from './organization.js';

export function invitationOrigin({ workspaceId, id }: Instance): MailOrigin {
  return { workspaceId, instanceId: id, kind: 'general' };
}

/** What an invitation's mail and its page both say of it. */
export interface InvitationTerms {
  roles: string[];
  /** The address of the member who sent it, if they have proven it. */
  inviter: string | null;
}

export function termsSentences(t: Messages, { roles, inviter }: InvitationTerms): string[] {
  const names = new Intl.ListFormat(t.lang).format(roles.map((role) => roleName(t, role)));
  return [
    ...(inviter === null ? [] : [t.invitation.sentBy(readableEmail(inviter))]),
    ...(roles.length === 0 ? [] : [t.invitation.roles(names, roles.length)]),
  ];
}

/** Anyone may have chosen the organization's name, so it is quoted, and kept out of the subject. */
export function invitationLetter(
  instance: Instance,
  organization: Organization | null,
  terms: InvitationTerms,
  { url, seconds, language }: { url: string; seconds: number; language: string | undefined },
): Letter {
  const t = chooseMessages({ uiLocales: language, fallback: instance.settings.default_language });
  const app = instance.displayName;
  const lead = organization ? t.mail.invitationLead(organization.name, app) : t.mail.appInvitationLead(app);
  const lifetime = new Intl.RelativeTimeFormat(t.lang).format(...largestUnitOf(seconds));
  return {
    lang: t.lang,
    appName: app,
    origin: invitationOrigin(instance),
    subject: t.mail.invitationSubject(app),
    lead: [lead, ...termsSentences(t, terms)].join(' '),
    action: { label: t.mail.invitationAction, url },
    closing: t.mail.invitationExpiry(lifetime),
    lifetimeMinutes: seconds / 60,
  };
}

function largestUnitOf(seconds: number): [number, Intl.RelativeTimeFormatUnit] {
  if (seconds >= 86_400) return [Math.floor(seconds / 86_400), 'day'];
  return seconds >= 3_600 ? [Math.floor(seconds / 3_600), 'hour'] : [Math.ceil(seconds / 60), 'minute'];
}
