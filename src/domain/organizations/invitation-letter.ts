import type { Instance } from '#domain/instances/instance.js';
import type { Letter } from '#platform/mail/letter.js';
import type { MailOrigin } from '#platform/mail/mail-meter.js';
import { chooseMessages } from '#platform/ui/messages/choose-language.js';
import type { Organization } from './organization.js';

export function invitationOrigin({ workspaceId, id }: Instance): MailOrigin {
  return { workspaceId, instanceId: id, kind: 'general' };
}

/** Anyone may have chosen the organization's name, so it is quoted, and kept out of the subject. */
export function invitationLetter(
  instance: Instance,
  organization: Organization | null,
  { url, seconds, language }: { url: string; seconds: number; language: string | undefined },
): Letter {
  const t = chooseMessages({ uiLocales: language, fallback: instance.settings.default_language });
  const app = instance.displayName;
  const lifetime = new Intl.RelativeTimeFormat(t.lang).format(...largestUnitOf(seconds));
  return {
    lang: t.lang,
    appName: app,
    origin: invitationOrigin(instance),
    subject: t.mail.invitationSubject(app),
    lead: organization ? t.mail.invitationLead(organization.name, app) : t.mail.appInvitationLead(app),
    action: { label: t.mail.invitationAction, url },
    closing: t.mail.invitationExpiry(lifetime),
    lifetimeMinutes: seconds / 60,
  };
}

function largestUnitOf(seconds: number): [number, Intl.RelativeTimeFormatUnit] {
  if (seconds >= 86_400) return [Math.floor(seconds / 86_400), 'day'];
  return seconds >= 3_600 ? [Math.floor(seconds / 3_600), 'hour'] : [Math.ceil(seconds / 60), 'minute'];
}
