import type { Client } from 'oidc-provider';
import type { VNode } from 'preact';
import type { User } from '#domain/users/user.js';
import { CardPage } from '#platform/ui/components/card-page.js';
import { Form } from '#platform/ui/components/form.js';
import { CheckIcon } from '#platform/ui/components/icons.js';
import { Person } from '#platform/ui/components/person.js';
import { scopeTexts } from '#surfaces/pages/scope-texts.js';
import type { Visit } from '#surfaces/pages/visit.js';
import { UncheckedClient, nameOfClient } from './unchecked-client.js';

interface ConsentPageProps {
  visit: Visit;
  client: Client;
  user: User;
  /** What is asked for, as a consent records it. */
  entries: string[];
  organizationName: string | undefined;
  offlineDays: number | null;
  redirectUri: string | undefined;
  otherAccountLink: string;
}

/** A client may have named itself, so the page also shows where the answer goes. */
export function ConsentPage({
  visit,
  client,
  user,
  entries,
  organizationName,
  offlineDays,
  redirectUri,
  otherAccountLink,
}: ConsentPageProps): VNode {
  const { t, instance } = visit;
  const target = redirectUri === undefined ? null : new URL(redirectUri);
  const links = [
    [client.clientUri, t.consent.website],
    [client.tosUri, t.common.terms],
    [client.policyUri, t.common.privacy],
  ];
  return (
    <CardPage
      context={visit.context}
      title={t.consent.title(nameOfClient(client), instance.displayName)}
      footer={
        target && t.consent.returnsTo(target.protocol.startsWith('http') ? target.host : target.protocol)
      }
    >
      <UncheckedClient place={visit} client={client} />
      <Person name={user.name} email={user.email} />
      <ul class="checks">
        {scopeTexts(t, instance.apis, entries, { offline: offlineDays !== null, organizationName }).map(
          (text) => (
            <li>
              <CheckIcon /> {text}
            </li>
          ),
        )}
      </ul>
      <p class="muted">
        {offlineDays === null
          ? t.consent.lasts(spellHours(instance.settings.session_lifetime_hours, t.lang))
          : t.consent.lastsOffline(spellHours(offlineDays * 24, t.lang))}
      </p>
      <Form action={visit.request.url} token={visit.formToken} class="stack tight">
        <button class="button primary" name="intent" value="allow">
          {t.consent.allow}
        </button>
        <button class="button" name="intent" value="deny">
          {t.common.cancel}
        </button>
        <a class="button" href={otherAccountLink}>
          {t.signIn.anotherAccount}
        </a>
      </Form>
      {links.some(([href]) => href) && (
        <p class="row">{links.map(([href, label]) => href && <a href={href}>{label}</a>)}</p>
      )}
    </CardPage>
  );
}

function spellHours(hours: number, language: string): string {
  const [count, unit] = hours % 24 === 0 ? [hours / 24, 'day'] : [hours, 'hour'];
  return new Intl.NumberFormat(language, { style: 'unit', unit, unitDisplay: 'long' }).format(count);
}
