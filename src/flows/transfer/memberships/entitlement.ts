import { isPlaceholder } from '#domain/users/email-address.js';
import type { Candidate } from '../candidate.js';
import type { Holder } from '../writing/holdings.js';
import type { Roster } from './roster.js';
import type { WantedMembership } from './wanted-membership.js';

const OTHER_USER = 'The user here who has this address or id is not the one whom the row describes';
const MAY_BE_TAKEN_OVER =
  'The user created this organization at the source, and their account may have another owner here';
const UNVERIFIED =
  'The user is already here and has not verified their address, so the account may be someone else’s';

/** Why a user who was here before the row must not get this membership from it. Null if they may. */
export function doubtAboutUser(
  row: Candidate,
  user: Holder,
  { isCreator }: WantedMembership,
  roster: Roster,
): string | null {
  const hasId = row.externalId !== null;
  const isSameId = hasId && (row.externalId === user.externalId || (row.own && row.id === user.id));
  const isSameAddress = row.email === user.email;
  if (isSameId && !user.changed && (isSameAddress || row.email === null || isPlaceholder(row.email)))
    return null;
  if (hasId !== isSameId || !isSameAddress) return OTHER_USER;

  // Only the address is left to go by, so the account must be its owner's, or one that only its owner can claim.
  const isUntouched = !user.signedIn && !user.changed;
  if (isUntouched && user.fresh) return null;
  if (isCreator) return MAY_BE_TAKEN_OVER;
  const isUnclaimed = isUntouched && !user.has.password && !roster.withCredentials.has(user.id);
  return user.has.verifiedAt || isUnclaimed ? null : UNVERIFIED;
}
