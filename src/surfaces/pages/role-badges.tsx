import type { VNode } from 'preact';
import { accessOf } from '#domain/instances/roles.js';
import type { Messages } from '#platform/ui/messages/index.js';
import type { Place } from './ways-on.js';

/** The two default roles are translated. Any other has only the name that the app gave it. */
export function roleName(t: Messages, role: string): string {
  return role === 'admin' || role === 'member' ? t.organization.roleNames[role] : role;
}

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
