import { MAX_NAME_LENGTH, cleanOrganizationName } from '#domain/organizations/organization.js';
import { toPlainText } from '#platform/validation/text.js';
import type { Visit } from './visit.js';

/** Why the posted name of an organization was refused. One that shows nothing counts as missing. */
export function refusedNameText(visit: Visit): string {
  const { t } = visit;
  const isBlank = cleanOrganizationName(toPlainText(visit.field('name'), MAX_NAME_LENGTH)) === null;
  return isBlank ? t.createOrganization.nameMissing : t.fieldErrors.nameTooLong(MAX_NAME_LENGTH);
}
