import type { VNode } from 'preact';
import { documentHostOf } from '#domain/clients/client-document.js';
import { Time } from '#platform/ui/components/time.js';
import { scopeTexts } from '#surfaces/pages/scope-texts.js';
import { Entry, IntentButton, Section } from '#surfaces/pages/sections.js';
import type { SectionProps } from './account.parts.js';

export function OfflineAccessSection({ at, account: { sessions, clientNames } }: SectionProps): VNode | null {
  const { t } = at.visit;
  const entries = sessions.flatMap(({ id, clientId, ipAddress, lastActivityAt, expiresAt }) =>
    clientId === null ? (
      []
    ) : (
      <Entry
        title={clientLabel(clientId, clientNames.get(clientId) ?? clientId)}
        detail={
          <>
            {t.account.offlineLastUsed} <Time at={lastActivityAt} /> · {t.account.offlineEnds}{' '}
            <Time at={expiresAt} /> · {ipAddress}
          </>
        }
      >
        <IntentButton at={at} intent="end-session" label={t.account.withdraw} values={{ session: id }} />
      </Entry>
    ),
  );
  return entries.length === 0 ? null : <Section title={t.account.offlineAccess}>{entries}</Section>;
}

export function ClientsSection({ at, account: { clients, clientNames } }: SectionProps): VNode | null {
  const { t, instance } = at.visit;
  if (clients.length === 0) return null;
  return (
    <Section title={t.account.applications}>
      {clients.map(({ clientId, name, entries }) => (
        <Entry
          title={clientLabel(clientId, name)}
          detail={scopeTexts(t, instance.apis, entries, { offline: clientNames.has(clientId) }).join(' · ')}
        >
          <IntentButton at={at} intent="withdraw" label={t.account.withdraw} values={{ client: clientId }} />
        </Entry>
      ))}
    </Section>
  );
}

/** A client with a metadata document chose its own name, so its host stands beside it. */
function clientLabel(id: string, name: string): string {
  const host = documentHostOf(id);
  return host === null || name === id ? name : `${name} (${host})`;
}
