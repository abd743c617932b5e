import type { Messages } from './messages/index.js';

/** The two default roles are translated. Any other has only the name that the app gave it. */
export function roleName(t: Messages, role: string): string {
  return role === 'admin' || role === 'member' ? t.organization.roleNames[role] : role;
}
