import type { Organization } from '../database/generated/client.js';
import type { Role } from '../organizations/memberships.js';
import type { User } from '../users/user.js';

/** Someone signed in to the dashboard. */
export interface Member {
  user: User;
  memberships: { organization: Organization; role: Role }[];
  /** An owner of the organization that the server itself set up. */
  isOperator: boolean;
  hasMailbox: boolean;
  mayCreateOrganizations: boolean;
}
