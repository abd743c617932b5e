import { Injectable } from '@nestjs/common';
import { AuditLog } from '#domain/events/audit-log.js';
import type { Actor } from '#domain/events/event.js';
import { proofRecord } from '#domain/instances/custom-domain.js';
import { CustomDomainsRepository } from '#domain/instances/custom-domains.repository.js';
import type { Instance } from '#domain/instances/instance.js';
import { ServerConfig } from '#platform/config/server-config.js';
import { Database } from '#platform/database/database.js';
import type { Tx } from '#platform/database/db.js';
import { txtRecordsAt } from '#platform/http/dns-resolver.js';
import { normalizeDomain, readDomain } from '#platform/validation/domain-name.js';
import { Conflict, InvalidInput } from '#platform/validation/public-error.js';

const MAX_DOMAINS = 20;

@Injectable()
export class DomainEditor {
  constructor(
    private readonly config: ServerConfig,
    private readonly database: Database,
    private readonly audit: AuditLog,
    private readonly domains: CustomDomainsRepository,
  ) {}

  async add(actor: Actor, instance: Instance, typed: string): Promise<void> {
    const domain = normalizeDomain(readDomain(typed));
    if (domain === null) throw new InvalidInput('domain', 'must be a host name, such as auth.example.com');
    const { url, dashboardUrl } = this.config;
    if (`.${domain}`.endsWith(`.${url.hostname}`) || domain === dashboardUrl.hostname) {
      throw new InvalidInput('domain', 'is one of this server’s own hosts');
    }
    if (instance.domains.length >= MAX_DOMAINS)
      throw new InvalidInput('domain', `would be more than ${MAX_DOMAINS}`);
    await this.change(actor, instance, { type: 'domain.added', data: { domain } }, (tx) =>
      this.domains.add(tx, instance.id, domain),
    );
  }

  /** A domain moves from another instance only when that instance's record is gone from its DNS. */
  async verify(actor: Actor, instance: Instance, domain: string): Promise<void> {
    const claim = instance.domains.find((each) => each.domain === domain);
    if (!claim) throw new InvalidInput('domain', 'has not been added');
    const { name, value } = proofRecord(claim);
    const records = await this.database.shares.stepAside(instance, () => txtRecordsAt(this.config, name));
    if (!records.includes(value))
      throw new InvalidInput(
        'domain',
        `has no matching TXT record at ${name} yet. DNS changes can take a while`,
      );

    await this.change(actor, instance, { type: 'domain.verified', data: { domain } }, async (tx) => {
      const holder = await this.domains.lockOtherHolder(tx, instance.id, domain);
      if (holder) {
        if (records.includes(proofRecord(holder).value))
          throw new Conflict('domain', 'is in use by another instance, whose TXT record still stands');
        await this.domains.setVerified(tx, holder.instanceId, domain, false);
      }
      await this.domains.setVerified(tx, instance.id, domain, true);
    });
  }

  async remove(actor: Actor, instance: Instance, domain: string): Promise<void> {
    if (!instance.domains.some((each) => each.domain === domain)) return;
    await this.change(actor, instance, { type: 'domain.removed', data: { domain } }, (tx) =>
      this.domains.remove(tx, instance.id, domain),
    );
  }

  private change(
    actor: Actor,
    instance: Instance,
    event: { type: string; data: { domain: string } },
    work: (tx: Tx) => Promise<unknown>,
  ): Promise<void> {
    return this.audit.transaction(actor, async (tx) => {
      await work(tx);
      tx.record({ instanceId: instance.id, ...event });
    });
  }
}
