import { Injectable } from '@nestjs/common';
import { AuditLog } from '#domain/events/audit-log.js';
import type { Actor, AuditedTx } from '#domain/events/event.js';
import type { Instance } from '#domain/instances/instance.js';
import { SessionsService } from '#domain/sessions/sessions.service.js';
import { recordUserEvent } from '#domain/users/users.repository.js';
import { Vault } from '#platform/crypto/vault.js';
import type { Tx } from '#platform/database/db.js';
import type { Candidate } from '../candidate.js';
import { MembershipImporter } from '../memberships/membership-importer.js';
import { memberRowsOf } from '../memberships/plan-memberships.js';
import { lockUsers, storedHoldings } from './holdings.repository.js';
import { store } from './imported-users.repository.js';
import { type Step, isWrite, plan } from './plan.js';

const ATTEMPTS = 4;
const TIMEOUT_MS = 120_000;
/** PostgreSQL's unique violation and deadlock. */
const RACE = /\b(23505|40P01)\b/;

export interface Target {
  instance: Instance;
  actor: Actor;
  webhooks: boolean;
  startedAt: Date;
}

@Injectable()
export class BatchWriter {
  constructor(
    private readonly audit: AuditLog,
    private readonly vault: Vault,
    private readonly sessions: SessionsService,
    private readonly memberships: MembershipImporter,
  ) {}

  /** All or nothing. When a sign-up takes an address in between, or a new organization a slug, the batch is planned again. */
  async apply(target: Target, candidates: Candidate[]): Promise<Step[]> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.audit.transaction(
          target.actor,
          (tx) => this.write(tx, target, candidates),
          TIMEOUT_MS,
        );
      } catch (error) {
        if (attempt === ATTEMPTS || !RACE.test(String(error))) throw error;
      }
    }
  }

  private async write(tx: AuditedTx, target: Target, candidates: Candidate[]): Promise<Step[]> {
    const {
      instance: { id: instanceId },
      webhooks,
    } = target;
    await tx.lock(`import ${instanceId}`);
    const steps = await this.planLocked(tx, target, candidates);
    const writes = steps.filter(isWrite);
    await store(tx, this.vault, instanceId, writes);
    for (const { action, user, values } of writes) {
      const key = { instanceId, id: user.id };
      if ((values.blocked || values.hold.length > 0) && user.signedIn)
        await this.sessions.revokeAllOf(tx, key, 'user_blocked');
      if (webhooks) recordUserEvent(tx, action === 'create' ? 'user.created' : 'user.updated', key);
    }
    await this.memberships.write(tx, target, memberRowsOf(candidates, steps));
    return steps;
  }

  /** Existing users are changed only on what was read under their locks, so a takeover cannot slip in between. */
  private async planLocked(
    tx: Tx,
    { instance: { id: instanceId }, startedAt }: Target,
    candidates: Candidate[],
  ): Promise<Step[]> {
    const locked = new Set<string>();
    for (;;) {
      const holdings = await storedHoldings(tx, instanceId, candidates, startedAt);
      const existing = new Set(holdings.users.keys());
      const steps = plan(candidates, holdings);
      const ids = [...steps.filter(isWrite), ...memberRowsOf(candidates, steps)].flatMap(
        ({ user: { id } }) => (existing.has(id) && !locked.has(id) ? id : []),
      );
      if (ids.length === 0) return steps;
      await lockUsers(tx, instanceId, ids);
      for (const id of ids) locked.add(id);
    }
  }
}
