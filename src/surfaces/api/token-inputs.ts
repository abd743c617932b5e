import type { Instance } from '#domain/instances/instance.js';
import { Text } from '#platform/validation/fields.js';
import { isRecord } from '#platform/validation/parse-input.js';
import { InvalidInput, PublicError } from '#platform/validation/public-error.js';
import { isPlainText } from '#platform/validation/text.js';

const ORGANIZATION = {
  min: 0,
  max: 200,
  nullable: true,
  description:
    'The id or slug of an organization to switch to, or `_none`. Null or empty keeps that of the token.',
};

export class TokenInput {
  @Text({ max: 8192, required: true }) token!: string;
}

export class RefreshTokenInput {
  @Text({ max: 8192, required: true }) refresh_token!: string;
}

export class ExchangeInput extends TokenInput {
  @Text(ORGANIZATION) organization?: string | null;
}

export class RefreshInput extends RefreshTokenInput {
  @Text(ORGANIZATION) organization?: string | null;
}

/** Read by hand, since these are the hottest routes. The classes above describe the same bodies in OpenAPI. */
export function tokenIn(body: unknown, field: keyof TokenInput | keyof RefreshTokenInput = 'token'): string {
  const token = isRecord(body) ? body[field] : undefined;
  if (token === undefined || token === null || token === '') {
    throw new PublicError(400, `missing_${field}`, `Missing ${field.replace('_', ' ')}`);
  }
  if (typeof token !== 'string') throw new PublicError(400, 'invalid_input', `${field} must be a string`);
  return token;
}

/** The organization that an exchange or a refresh asks for. Where organizations are off, the field is ignored. */
export function organizationIn(body: unknown, { settings }: Instance): string | null {
  const named = settings.organizations !== 'off' && isRecord(body) ? body.organization : undefined;
  if (named === undefined || named === null || named === '') return null;
  if (typeof named !== 'string' || named.length > ORGANIZATION.max || !isPlainText(named))
    throw new InvalidInput(
      'organization',
      `must be an id, a slug or _none, as text of at most ${ORGANIZATION.max} characters`,
    );
  return named;
}
