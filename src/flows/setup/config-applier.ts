import { Injectable } from '@nestjs/common';
import { ClientsRepository } from '#domain/clients/clients.repository.js';
import { AuditLog } from '#domain/events/audit-log.js';
import type { AuditedTx } from '#domain/events/event.js';
import { hasDamage } from '#domain/instances/damage.js';
import type { Instance } from '#domain/instances/instance.js';
import { InstancesRepository } from '#domain/instances/instances.repository.js';
import { WorkspacesRepository } from '#domain/workspaces/workspaces.repository.js';
import { Vault } from '#platform/crypto/vault.js';
import { withinPath } from '#platform/validation/parse-input.js';
import { Conflict } from '#platform/validation/public-error.js';
import { type ConfigEntry, type ConfigFile, inConfigFile } from './config-file.js';
import { DamageSurvey } from './damage-survey.js';
import { InstanceEditor } from './instance-editor.js';
import { pathsOf } from './managed-fields.js';

const TIMEOUT_MS = 30 * 60_000;
/** Looking for damage reads every instance, which would slow the start of a server with a very large file. */
const MAX_SURVEYED_AT_START = 1_000;

export interface AppliedEntry {
  subdomain: string;
  change: 'created' | 'updated' | 'unchanged';
  /** Absent when unchanged. */
  instance?: Instance;
}

/** Makes the database agree with the config file: all of it, or on any error none of it. Deletes no instance. */
@Injectable()
export class ConfigApplier {
  constructor(
    private readonly audit: AuditLog,
    private readonly vault: Vault,
    private readonly workspaces: WorkspacesRepository,
    private readonly instances: InstancesRepository,
    private readonly clients: ClientsRepository,
    private readonly editor: InstanceEditor,
    private readonly survey: DamageSurvey,
  ) {}

  /** At a start, instances that are no longer in the file also become editable again. */
  async apply({ path, entries }: ConfigFile, atStart = false): Promise<AppliedEntry[]> {
    try {
      return await this.audit.transaction(
        { type: 'config_file' },
        (tx) => this.applyAll(tx, entries, atStart),
        TIMEOUT_MS,
      );
    } catch (error) {
      throw inConfigFile(path, error);
    }
  }

  private async applyAll(tx: AuditedTx, entries: ConfigEntry[], atStart: boolean): Promise<AppliedEntry[]> {
    await tx.lock('config file');
    const managed = await this.instances.listConfigured(tx);
    const unlisted = new Map(managed.map((row) => [row.subdomain, row]));
    const surveys =
      managed.length > 0 && entries.length > 0 && (!atStart || entries.length <= MAX_SURVEYED_AT_START);
    const damaged = surveys ? await this.damagedSubdomains(tx) : [];
    const applied: AppliedEntry[] = [];
    for (const [index, entry] of entries.entries()) {
      const configDigest = this.vault.mac('config entry', JSON.stringify(entry));
      applied.push(
        unlisted.get(entry.subdomain)?.configDigest === configDigest && !damaged.includes(entry.subdomain)
          ? { subdomain: entry.subdomain, change: 'unchanged' }
          : await withinPath(`instances[${index}]`, () => this.applyEntry(tx, entry, configDigest)),
      );
      unlisted.delete(entry.subdomain);
    }
    for (const { id } of atStart ? unlisted.values() : [])
      await this.instances.update(tx, id, { managedFields: [], configDigest: null });
    return applied;
  }

  /** Their entries are applied even when they have not changed, which repairs whatever the file states. */
  private async damagedSubdomains(tx: AuditedTx): Promise<string[]> {
    const workspaceId = await this.workspaces.operatorWorkspaceId(tx);
    const damaged = await this.survey.of(tx, await this.instances.listAll(tx, workspaceId), workspaceId);
    return [...damaged.keys()].map(({ subdomain }) => subdomain);
  }

  private async applyEntry(tx: AuditedTx, entry: ConfigEntry, configDigest: string): Promise<AppliedEntry> {
    const { subdomain } = entry;
    const workspaceId = await this.workspaces.operatorWorkspaceId(tx);
    const existing = await this.instances.findBy(tx, 'subdomain', subdomain);
    const instance = existing
      ? await this.updateEntry(tx, await this.editor.lock(tx, existing.id), workspaceId, entry)
      : await this.editor.create(tx, workspaceId, entry, 'config');
    await this.instances.update(tx, instance.id, { managedFields: pathsOf(entry), configDigest });
    return { subdomain, change: existing ? 'updated' : 'created', instance };
  }

  /** A setting, connection or list that was taken out of the file is taken out of the instance. */
  private async updateEntry(
    tx: AuditedTx,
    instance: Instance,
    workspaceId: string,
    entry: ConfigEntry,
  ): Promise<Instance> {
    if (instance.workspaceId !== workspaceId) throw new Conflict('subdomain', 'belongs to another workspace');
    const paths = new Set(pathsOf(entry));
    const managed = new Set(instance.managedFields);
    const dropped = (path: string): boolean => managed.has(path) && !paths.has(path);

    const kept = Object.entries(instance.chosenSettings).filter(([name]) => !dropped(`settings.${name}`));
    await this.instances.update(tx, instance.id, {
      settings: hasDamage(instance, 'settings') && !entry.settings ? undefined : Object.fromEntries(kept),
      redirectUris: dropped('redirect_uris') ? [] : undefined,
      apis: dropped('apis') ? [] : undefined,
      roles: dropped('roles') ? {} : undefined,
      claims: dropped('claims') ? {} : undefined,
      branding: dropped('branding') ? {} : undefined,
    });
    for (const path of instance.managedFields.filter(dropped)) {
      const [, list, name = ''] = /^(\w+)\.(.*)/.exec(path) ?? [];
      if (list === 'providers') await this.instances.deleteConnection(tx, instance.id, name);
      if (list === 'oauth_clients') await this.clients.delete(tx, instance.id, name);
    }
    return this.editor.update(
      tx,
      instance.id,
      dropped('webhooks') ? Object.assign({}, entry, { webhooks: [] }) : entry,
      'config',
    );
  }
}
