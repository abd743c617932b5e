import { PageError } from '#platform/http/page-error.js';

/** Something stored for an instance that cannot be read back. */
export interface Damage {
  readonly part:
    | 'secret_key'
    | 'signing_key'
    | 'settings'
    | 'branding'
    | 'apis'
    | 'roles'
    | 'claims'
    | 'connection'
    | 'webhook'
    | 'client';
  /** One sentence each, with no secret: strangers may see them. */
  readonly cause: string;
  readonly cure: string;
  /** True when the instance can serve nobody safely. Otherwise only the damaged part fails. */
  readonly stopsInstance?: boolean;
  /** Of a secret key that cannot be read, so that an app which presents the key is told why it fails. */
  readonly keyDigest?: string;
}

export function describeDamage({ cause, cure }: Damage): string {
  return `${cause} ${cure}`;
}

export function damageError(damage: Damage): PageError {
  return new PageError(
    503,
    'instance_damaged',
    () => ({ title: 'This app needs repair', body: describeDamage(damage) }),
    { details: { part: damage.part }, cause: new Error(damage.cause) },
  );
}

export function hasDamage({ damage }: { damage: readonly Damage[] }, part: Damage['part']): boolean {
  return damage.some((each) => each.part === part);
}

/** `state` is null when the active key is missing altogether. */
export function keyDamage(kind: 'secret' | 'signing', state: string | null, keyDigest?: string): Damage {
  const inConfig = kind === 'secret' ? ', or set secret_key in the config file' : '';
  return {
    part: `${kind}_key`,
    cause:
      state === null
        ? `This instance has no active ${kind} key.`
        : `The ${state} ${kind} key of this instance cannot be decrypted.`,
    cure: `An administrator must replace the key now, in the dashboard or the management API${inConfig}.`,
    stopsInstance: kind === 'secret' && (state === null || state === 'active'),
    keyDigest,
  };
}

/** Defaults could be laxer than what was chosen, so the instance stops until someone accepts them. */
export function settingsDamage(names: readonly string[]): Damage {
  return {
    part: 'settings',
    cause: `The stored settings of this instance cannot be read${names.length > 0 ? ` (${names.join(', ')})` : ''}.`,
    cure: 'An administrator must save the settings again. Any that cannot be read then return to their defaults.',
    stopsInstance: true,
  };
}

export function fieldDamage(part: 'branding' | 'apis' | 'roles' | 'claims'): Damage {
  return {
    part,
    cause: `The stored ${part} of this instance cannot be read.`,
    cure: `An administrator must save the ${part} again.`,
  };
}

export function connectionDamage(name: string): Damage {
  return {
    part: 'connection',
    cause: `The connection ${name} cannot be read, so it is not offered.`,
    cure: 'An administrator must save the connection again, with its secrets.',
  };
}

export const WEBHOOK_DAMAGE: Damage = {
  part: 'webhook',
  cause: 'The signing secret of a webhook cannot be decrypted.',
  cure: 'An administrator must give the webhook a new secret, or remove it and add it again.',
};

export function clientDamage(id: string): Damage {
  return {
    part: 'client',
    cause: `The secret of client ${id} cannot be decrypted.`,
    cure: 'An administrator must replace the secret.',
  };
}
