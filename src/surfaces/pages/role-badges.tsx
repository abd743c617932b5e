import type { VNode } from 'preact';
import { accessOf } from '#domain/instances/roles.js';
import { roleName } from '#platform/ui/role-name.js';
import type { Place } from './ways-on.js';

export function RoleBadges({ place: { instance, t }, stored }: { place: Place; stored: string[] }): VNode {
  const { roles } = accessOf(instance, stored);
  return (
    <span class="roles">
      {roles.length === 0 && <span class="muted">{t.organization.noRole}</span>}
      {roles.map((role) => (
        <>
          <span class="badge">{roleName(t, role)}</span>{' '}
        </>
      ))}
    </span>
  );
}
