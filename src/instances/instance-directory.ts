import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Logger } from '../config/logger.js';
import { digest } from '../crypto/digest.js';
import { ChannelListener } from '../database/channel-listener.js';
import { Database, type Tx } from '../database/database.js';
import type { Prisma } from '../database/generated/client.js';
import { type Instance, isUnexpired } from './instance.js';
import { atCustomDomain } from './instance-hosts.js';
import { InstanceLoader } from './instance-loader.js';

const CHANNEL = 'clowk_instances';
const MAX_INSTANCES = 12_000;
/** Only a backstop: changes arrive by NOTIFY. */
const TTL_MS = 60_000;

/**
 * Finds instances through a bounded cache. A change reaches this node at commit and the others by NOTIFY.
 * While this node is not listening it caches nothing, so a missed message cannot leave it stale.
 */
@Injectable()
export class InstanceDirectory implements OnModuleInit, OnModuleDestroy {
  private readonly instances = new LRUCache<string, Instance>({ max: MAX_INSTANCES, ttl: TTL_MS });
  private readonly idsByAlias = new LRUCache<string, string>({ max: MAX_INSTANCES * 4 });
  private readonly loading = new Map<string, Promise<Instance | null>>();
  private readonly listener: ChannelListener;

  constructor(
    private readonly database: Database,
    private readonly loader: InstanceLoader,
    logger: Logger,
  ) {
    const handlers = {
      onMessage: (id: string) => this.forget(id),
      onGap: () => this.forget(),
      onSilence: () => database.abandonConnections(),
    };
    this.listener = new ChannelListener(database.directUrl ?? database.url, CHANNEL, handlers, logger);
  }

  async onModuleInit(): Promise<void> {
    await this.listener.start();
  }

  onModuleDestroy(): void {
    this.listener.stop();
  }

  byId(id: string): Promise<Instance | null> {
    if (!/^inst_\w{1,40}$/.test(id)) return Promise.resolve(null);
    return this.find(`id ${id}`, { id }, () => true);
  }

  bySubdomain(subdomain: string): Promise<Instance | null> {
    return this.find(`subdomain ${subdomain}`, { subdomain }, (found) => found.subdomain === subdomain);
  }

  async byCustomDomain(domain: string): Promise<Instance | null> {
    const instance = await this.find(
      `domain ${domain}`,
      { domains: { some: { verifiedDomain: domain } } },
      (found) => atCustomDomain(found, domain) !== null,
    );
    return instance && atCustomDomain(instance, domain);
  }

  byPublishableKey(publishableKey: string): Promise<Instance | null> {
    if (!/^pk_[\w-]{1,200}$/.test(publishableKey)) return Promise.resolve(null);
    return this.find(publishableKey, { publishableKey }, (found) => found.publishableKey === publishableKey);
  }

  bySecretKey(key: string): Promise<Instance | null> {
    const keyDigest = digest(key);
    return this.find(keyDigest, { secretKeys: { some: { keyDigest } } }, (found) =>
      found.secretKeys.some((candidate) => candidate.digest === keyDigest && isUnexpired(candidate)),
    );
  }

  /** Call from every transaction that changes what an `Instance` holds. */
  async announceChange(tx: Tx, instanceId: string): Promise<void> {
    await tx.$executeRaw`SELECT pg_notify(${CHANNEL}, ${instanceId})`;
    this.database.afterCommit(tx, () => this.forget(instanceId));
  }

  /** An alias may outlive what it named, so `matches` has the last word. */
  private async find(
    alias: string,
    where: Prisma.InstanceWhereInput,
    matches: (instance: Instance) => boolean,
  ): Promise<Instance | null> {
    const cached = this.instances.get(this.idsByAlias.get(alias) ?? '');
    if (cached && matches(cached)) return cached;
    const loaded = await (this.loading.get(alias) ?? this.load(alias, where));
    return loaded && matches(loaded) ? loaded : null;
  }

  private async load(alias: string, where: Prisma.InstanceWhereInput): Promise<Instance | null> {
    const load = this.loader.find(this.database.prisma, where);
    this.loading.set(alias, load);
    try {
      const instance = await load;
      // `forget` empties `loading`, so a read that overlapped a change is not kept.
      if (instance && this.listener.listening && this.loading.get(alias) === load) {
        this.instances.set(instance.id, instance);
        // A sign-in finds its instance by host and then by id. One read serves both.
        for (const known of [alias, `id ${instance.id}`, `subdomain ${instance.subdomain}`])
          this.idsByAlias.set(known, instance.id);
      }
      return instance;
    } finally {
      if (this.loading.get(alias) === load) this.loading.delete(alias);
    }
  }

  private forget(instanceId?: string): void {
    this.loading.clear();
    if (instanceId === undefined) this.instances.clear();
    else this.instances.delete(instanceId);
  }
}
