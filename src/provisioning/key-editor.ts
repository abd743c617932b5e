import { Injectable } from '@nestjs/common';
import { Database } from '../database/database.js';
import { type Actor, recordEvent, transactionAs } from '../events/record.js';
import { notFound } from '../http/page-error.js';
import type { Instance } from '../instances/instance.js';
import { KEY_KINDS, KeyRotation } from '../instances/key-rotation.js';
import { Flag, WholeNumber } from '../validation/fields.js';
import { InstanceEditor } from './instance-editor.js';
import { assertNotManaged } from './managed-fields.js';

export class RotationInput {
  @Flag({ description: 'For a leak: the new key signs at once, and every earlier one stops working.' })
  immediate?: boolean;
}

export class ActivationInput {
  @WholeNumber(0, 30 * 86_400, {
    description: 'How long the old key and its tokens still work; a day by default.',
  })
  grace_seconds?: number;
}

const EVENTS = {
  prepare: 'key.created',
  activate: 'key.activated',
  discard: 'key.discarded',
  replaceNow: 'key.replaced',
};
export type RotationStep = keyof typeof EVENTS;

@Injectable()
export class KeyEditor {
  constructor(
    private readonly database: Database,
    private readonly editor: InstanceEditor,
    private readonly rotation: KeyRotation,
  ) {}

  async rotate(
    actor: Actor,
    { id }: Instance,
    given: string,
    step: RotationStep,
    graceSeconds?: number,
  ): Promise<Instance> {
    const kind = KEY_KINDS.find((candidate) => candidate === given);
    if (!kind) throw notFound();
    return transactionAs(this.database, actor, async (tx) => {
      const instance = await this.editor.lock(tx, id);
      assertNotManaged(instance, `${kind}_key`);
      await this.rotation[step](tx, instance, kind, graceSeconds);
      recordEvent(tx, { instanceId: id, type: EVENTS[step], data: { kind } });
      return this.editor.lock(tx, id);
    });
  }
}
