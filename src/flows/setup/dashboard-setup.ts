import { Injectable } from '@nestjs/common';
import { AuditLog } from '#domain/events/audit-log.js';
import type { AuditedTx } from '#domain/events/event.js';
import { AppsRepository } from '#domain/instances/apps.repository.js';
import { DASHBOARD_INSTANCE_ID, DASHBOARD_WORKSPACE_ID } from '#domain/instances/dashboard-instance.js';
import type { Instance } from '#domain/instances/instance.js';
import { InstancesRepository } from '#domain/instances/instances.repository.js';
import { SecretKeysRepository } from '#domain/instances/secret-keys.repository.js';
import { WorkspacesRepository } from '#domain/workspaces/workspaces.repository.js';
import { ProviderRegistry } from '#flows/providers/provider-registry.js';
import { InstanceEditor } from './instance-editor.js';

/** Makes the instance that the dashboard signs people in through, with every built-in provider on. */
@Injectable()
export class DashboardSetup {
  constructor(
    private readonly audit: AuditLog,
    private readonly workspaces: WorkspacesRepository,
    private readonly apps: AppsRepository,
    private readonly instances: InstancesRepository,
    private readonly secretKeys: SecretKeysRepository,
    private readonly editor: InstanceEditor,
    private readonly registry: ProviderRegistry,
  ) {}

  ensure(): Promise<void> {
    return this.audit.transaction({ type: 'system' }, async (tx) => {
      await tx.lock(DASHBOARD_INSTANCE_ID);
      const existing = await this.instances.findBy(tx, 'id', DASHBOARD_INSTANCE_ID);
      if (existing) return this.repair(tx, existing);
      await this.workspaces.create(tx, { id: DASHBOARD_WORKSPACE_ID, name: 'Clowk' });
      const app = await this.apps.create(tx, DASHBOARD_WORKSPACE_ID, 'Clowk');
      await this.instances.create(
        tx,
        { appId: app.id, subdomain: '_dashboard', environment: 'production' },
        DASHBOARD_INSTANCE_ID,
      );
      await this.editor.update(tx, DASHBOARD_INSTANCE_ID, { providers: this.registry.allEnabled });
    });
  }

  /** Nobody holds this instance's keys and it has no secrets of its own, so whatever is damaged is simply made again. */
  private async repair(tx: AuditedTx, instance: Instance): Promise<void> {
    if (instance.damage.length === 0) return;
    await this.secretKeys.replaceAll(tx, instance);
    await this.editor.update(tx, instance.id, {
      providers: this.registry.allEnabled,
      branding: {},
      apis: [],
      roles: null,
      claims: null,
    });
  }
}
