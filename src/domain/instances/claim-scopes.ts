import { isOrganizationSource } from './custom-claims.js';
import type { Instance } from './instance.js';
import { type ProtectedApi, scopesOf } from './protected-api.js';

/**
 * The names of the scopes by which a third-party client asks for the organization and for custom claims. An API that
 * has a scope of the same name keeps it, and Clowk's then takes a prefix.
 */
export function claimScopeNames(apis: readonly ProtectedApi[]): {
  organization: string;
  customClaims: string;
} {
  const taken = scopesOf({ apis });
  const free = (name: string): string => (taken.has(name) ? `clowk:${name}` : name);
  return { organization: free('organization'), customClaims: free('custom_claims') };
}

/** Those of the two that would give a client something on this instance. */
export function claimScopesOf({ apis, settings, claims }: Instance): string[] {
  const names = claimScopeNames(apis);
  return [
    ...(settings.organizations === 'off' ? [] : [names.organization]),
    ...(Object.values(claims).every(isOrganizationSource) ? [] : [names.customClaims]),
  ];
}

const offered = new WeakMap<Instance, ReadonlySet<string>>();

/** Every scope that a client may ask this instance for. */
export function offeredScopes(instance: Instance): ReadonlySet<string> {
  const scopes = offered.get(instance) ?? new Set([...scopesOf(instance), ...claimScopesOf(instance)]);
  offered.set(instance, scopes);
  return scopes;
}
