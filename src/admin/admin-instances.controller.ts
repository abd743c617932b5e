import { Body, Controller, Param, Patch, Post } from '@nestjs/common';
import { Database } from '../database/database.js';
import type { Item } from '../http/item.js';
import { Operation, anyObject, itemOf } from '../http/operation.js';
import { AppsRepository } from '../instances/apps.repository.js';
import type { Instance } from '../instances/instance.js';
import { InstanceEditor } from '../provisioning/instance-editor.js';
import { InstanceChanges } from '../provisioning/instance-input.js';
import { parseInput } from '../validation/parse-input.js';
import { toPlainText } from '../validation/text.js';
import { WithManagementToken } from './admin-access.js';

@Controller('admin/v1/instances')
@WithManagementToken()
export class AdminInstancesController {
  constructor(
    private readonly database: Database,
    private readonly apps: AppsRepository,
    private readonly editor: InstanceEditor,
  ) {}

  @Post()
  @Operation('Create an instance', {
    status: 201,
    body: InstanceChanges,
    answer: itemOf('instance', anyObject),
  })
  async create(@Body() body: unknown): Promise<Item> {
    const input = parseInput(InstanceChanges, body);
    const instance = await this.database.transaction(async (tx) =>
      this.editor.create(tx, await this.apps.operatorOrganizationId(tx), input),
    );
    return toItem(instance, { secret_key: instance.secretKey });
  }

  @Patch(':id')
  @Operation('Change an instance', { body: InstanceChanges, answer: itemOf('instance', anyObject) })
  async update(@Param('id') id: string, @Body() body: unknown): Promise<Item> {
    const changes = parseInput(InstanceChanges, body);
    return toItem(
      await this.database.transaction((tx) => this.editor.update(tx, toPlainText(id, 64), changes)),
    );
  }
}

function toItem(instance: Instance, extra: object = {}): Item {
  const data = {
    app: instance.appName,
    app_id: instance.appId,
    subdomain: instance.subdomain,
    url: instance.url,
    environment: instance.environment,
    publishable_key: instance.publishableKey,
    redirect_uris: instance.redirectUris,
    settings: instance.settings,
    ...extra,
  };
  return { id: instance.id, resource: 'instance', data };
}
