import type { Instance } from '#domain/instances/instance.js';
import type { Vault } from '#platform/crypto/vault.js';

/** A successor is a keyed digest of the refresh token that was spent for it, so every node arrives at the same one. */
export function successorIdOf(vault: Vault, instance: Instance, spentId: string): string {
  return vault.mac('successor of OIDC refresh token', instance.id, spentId);
}
