import { InvalidInput } from '#platform/validation/public-error.js';
import { isPlainText } from '#platform/validation/text.js';

const MAX_ID_LENGTH = 255;

/** Checks the id that a user or an organization had at the source. */
export function checkId(field: string, id: string | undefined): string | null {
  if (id === undefined) return null;
  if (id.length > MAX_ID_LENGTH || !isPlainText(id))
    throw new InvalidInput(field, `must be plain text of at most ${MAX_ID_LENGTH} characters`);
  if (/^\d([.,]\d+)?E\+\d+$/i.test(id)) throw new InvalidInput(field, `“${id}” was rounded by a spreadsheet`);
  return id;
}
