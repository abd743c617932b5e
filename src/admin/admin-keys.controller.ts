import { Body, Controller, Delete, Get, Param, Post } from '@nestjs/common';
import { Database, type Tx } from '../database/database.js';
import type { Item } from '../http/item.js';
import { Operation, itemOf, listOf, nullable, object, oneOf, string, time } from '../http/operation.js';
import { notFound } from '../http/page-error.js';
import { type Instance, isUnexpired } from '../instances/instance.js';
import { KEY_KINDS, type KeyKind, KeyRotation } from '../instances/key-rotation.js';
import { InstanceEditor } from '../provisioning/instance-editor.js';
import { assertNotManaged } from '../provisioning/managed-fields.js';
import { Flag, WholeNumber } from '../validation/fields.js';
import { parseInput } from '../validation/parse-input.js';
import { ManagedInstance, WithManagementToken } from './admin-access.js';

class RotationInput {
  @Flag({ description: 'For a leak: the new key signs at once, and every earlier one stops working.' })
  immediate?: boolean;
}

class ActivationInput {
  @WholeNumber(0, 30 * 86_400, {
    description: 'How long the old key and its tokens still work; a day by default.',
  })
  grace_seconds?: number;
}

const LIFE = { state: oneOf('pending', 'active', 'retired'), created_at: time, expires_at: nullable(time) };
const KEYS = itemOf(
  'keys',
  object({
    publishable_key: string,
    secret_keys: listOf(object({ secret_key: string, ...LIFE })),
    signing_keys: listOf(object({ kid: string, ...LIFE })),
  }),
);

@Controller('admin/v1/instances/:id/keys')
@WithManagementToken()
export class AdminKeysController {
  constructor(
    private readonly database: Database,
    private readonly editor: InstanceEditor,
    private readonly rotation: KeyRotation,
  ) {}

  @Get()
  @Operation('Get an instance’s keys', { answer: KEYS })
  show(@Param('id') _id: string, @ManagedInstance() instance: Instance): Item {
    return toItem(instance);
  }

  @Post(':kind')
  @Operation('Make a new key; kind is secret or signing', { status: 201, body: RotationInput, answer: KEYS })
  create(@Param('id') id: string, @Param('kind') kind: string, @Body() body: unknown): Promise<Item> {
    const { immediate } = parseInput(RotationInput, body ?? {});
    return this.change(id, kind, (...key) =>
      immediate ? this.rotation.replaceNow(...key) : this.rotation.prepare(...key),
    );
  }

  @Post(':kind/activate')
  @Operation('Let the new key sign', { body: ActivationInput, answer: KEYS })
  activate(@Param('id') id: string, @Param('kind') kind: string, @Body() body: unknown): Promise<Item> {
    const { grace_seconds: grace } = parseInput(ActivationInput, body ?? {});
    return this.change(id, kind, (...key) => this.rotation.activate(...key, grace));
  }

  @Delete(':kind/pending')
  @Operation('Discard a new key that was not activated', { answer: KEYS })
  discard(@Param('id') id: string, @Param('kind') kind: string): Promise<Item> {
    return this.change(id, kind, (...key) => this.rotation.discard(...key));
  }

  private change(
    id: string,
    given: string,
    work: (tx: Tx, instance: Instance, kind: KeyKind) => Promise<unknown>,
  ): Promise<Item> {
    const kind = KEY_KINDS.find((candidate) => candidate === given);
    if (!kind) throw notFound();
    return this.database.transaction(async (tx) => {
      const instance = await this.editor.lock(tx, id);
      assertNotManaged(instance, `${kind}_key`);
      await work(tx, instance, kind);
      return toItem(await this.editor.lock(tx, id));
    });
  }
}

function toItem({ id, publishableKey, secretKeys, signingKeys }: Instance): Item {
  const life = (key: Instance['secretKeys' | 'signingKeys'][number]): object => ({
    state: key.state,
    created_at: key.createdAt,
    expires_at: key.expiresAt,
  });
  const data = {
    publishable_key: publishableKey,
    secret_keys: secretKeys.filter(isUnexpired).map((key) => ({ secret_key: key.value, ...life(key) })),
    signing_keys: signingKeys.filter(isUnexpired).map((key) => ({ kid: key.kid, ...life(key) })),
  };
  return { id, resource: 'keys', data };
}
