import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { WEBHOOK_DAMAGE, damageError } from '#domain/instances/damage.js';
import { randomId } from '#platform/crypto/random.js';
import { Vault } from '#platform/crypto/vault.js';
import type { Db, Tx } from '#platform/database/db.js';
import type { Webhook } from '#platform/database/generated/client.js';
import { Text, TextList, WEB_URL } from '#platform/validation/fields.js';
import { WEBHOOK_EVENTS } from './webhook-events.js';

export const MAX_WEBHOOKS = 10;

const SECRET = /^(whsec_)?(?=.{22})([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$/;

export class WebhookInput {
  @Text({ max: 2048, required: true, format: WEB_URL }) url!: string;

  @Text({
    max: 200,
    format: [SECRET, '"whsec_" and then at least 16 bytes as base64'],
    description: 'Generated unless given.',
  })
  secret?: string;

  @TextList(WEBHOOK_EVENTS.length, {
    max: 40,
    format: [(type) => WEBHOOK_EVENTS.includes(type), `among: ${WEBHOOK_EVENTS.join(', ')}`],
    description: 'All of them, unless given.',
  })
  events?: string[];
}

@Injectable()
export class WebhooksRepository {
  constructor(private readonly vault: Vault) {}

  list(db: Db, instanceId: string): Promise<Webhook[]> {
    return db.prisma.webhook.findMany({ where: { instanceId }, orderBy: { createdAt: 'asc' } });
  }

  listInWorkspace(db: Db, workspaceId: string | undefined): Promise<Webhook[]> {
    return db.prisma.webhook.findMany({ where: { instance: { app: { workspaceId } } } });
  }

  /** Null when the secret is damaged. */
  readSecret({ instanceId, sealedSecret }: Pick<Webhook, 'instanceId' | 'sealedSecret'>): string | null {
    const secret = this.vault.tryOpen(`webhook ${instanceId}`, sealedSecret);
    return typeof secret === 'string' && secret !== '' ? secret : null;
  }

  /** Throws when the secret is damaged, so that nothing is sent unsigned. */
  secretOf(webhook: Pick<Webhook, 'instanceId' | 'sealedSecret'>): string {
    const secret = this.readSecret(webhook);
    if (secret === null) throw damageError(WEBHOOK_DAMAGE);
    return secret;
  }

  /** By URL: one that exists keeps its log, and its secret unless a new one is given. The caller holds the instance's lock. */
  async save(
    tx: Tx,
    instanceId: string,
    { url, secret, events = WEBHOOK_EVENTS }: WebhookInput,
  ): Promise<Webhook> {
    const existing = await tx.prisma.webhook.findFirst({ where: { instanceId, url } });
    const sealedSecret =
      existing && secret === undefined
        ? existing.sealedSecret
        : this.vault.seal(`webhook ${instanceId}`, secret ?? `whsec_${randomBytes(32).toString('base64')}`);
    const data = { events, sealedSecret };
    const key = { instanceId, id: existing?.id ?? randomId('wh') };
    return tx.prisma.webhook.upsert({
      where: { instanceId_id: key },
      create: { ...key, url, ...data },
      update: data,
    });
  }

  async replaceAll(tx: Tx, instanceId: string, inputs: WebhookInput[]): Promise<void> {
    await tx.prisma.webhook.deleteMany({
      where: { instanceId, url: { notIn: inputs.map(({ url }) => url) } },
    });
    for (const input of inputs) await this.save(tx, instanceId, input);
  }

  async delete(tx: Tx, { instanceId, id }: Webhook): Promise<void> {
    await tx.prisma.webhook.deleteMany({ where: { instanceId, id } });
  }
}
