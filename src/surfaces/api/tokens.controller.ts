import { Body, Controller, Post } from '@nestjs/common';
import type { Instance } from '#domain/instances/instance.js';
import { ActivityRecorder } from '#domain/sessions/activity-recorder.js';
import { type Bearer, BearersRepository } from '#domain/sessions/bearers.repository.js';
import { parseSessionId } from '#domain/sessions/session.js';
import { standingOf } from '#domain/sessions/standing.js';
import { TokenRefused, verifyToken } from '#domain/tokens/verify-token.js';
import {
  Operation,
  boolean,
  itemOf,
  nullable,
  object,
  oneOf,
  string,
  time,
} from '#platform/http/operation.js';
import { PublicError } from '#platform/validation/public-error.js';
import { isUuid } from '#platform/validation/text.js';
import { BatchedWithSecretKey, Caller } from './api-access.js';
import { apiPaths } from './api-paths.js';
import { TokenInput, tokenIn } from './token-inputs.js';
import { VERIFIED_ORGANIZATION, describeOrganization, organizationToRead } from './verified-organization.js';

const SESSION = object({
  status: oneOf('active', 'revoked', 'expired', 'not_found'),
  session_id: nullable(string),
  reason: nullable(string),
  revoked_at: nullable(time),
  logged_in_at: nullable(time),
  last_activity_at: nullable(time),
});
const VERIFIED = itemOf(
  'token',
  object(
    {
      valid: boolean,
      email: string,
      name: nullable(string),
      avatar_url: nullable(string),
      provider: nullable(string),
      session: SESSION,
    },
    { organization: VERIFIED_ORGANIZATION },
  ),
  { valid: boolean },
);

@Controller(apiPaths('tokens'))
@BatchedWithSecretKey()
export class TokensController {
  constructor(
    private readonly reader: BearersRepository,
    private readonly activity: ActivityRecorder,
  ) {}

  @Post('verify')
  @Operation('Check a token, and learn whether its session still stands', {
    body: TokenInput,
    answer: VERIFIED,
  })
  async verify(@Caller() instance: Instance, @Body() body: unknown): Promise<object> {
    const claims = verifyToken(tokenIn(body), instance);
    const publicId = typeof claims.session_id === 'string' ? claims.session_id : null;
    const sessionId = publicId === null ? null : parseSessionId(publicId);
    const orgId = organizationToRead(instance, claims);
    const bearer = isUuid(claims.sub)
      ? await this.reader.read(instance.id, claims.sub, sessionId, orgId)
      : null;
    if (!bearer)
      throw new PublicError(404, 'user_not_found', 'User not found', { details: { valid: false } });
    if (bearer.status === 'blocked') throw new TokenRefused('user_blocked');

    const session = describeSession(instance, publicId, bearer);
    if (sessionId !== null && bearer.session && session.status === 'active') {
      this.activity.note(instance, sessionId, bearer.session);
    }
    const { email, name, avatarUrl } = bearer;
    const data = {
      valid: true,
      email,
      name,
      avatar_url: avatarUrl,
      provider: claims.provider ?? null,
      session,
      organization: describeOrganization(instance, claims, bearer, session.status === 'active'),
    };
    return { id: claims.sub, resource: 'token', valid: true, data };
  }
}

function describeSession(
  instance: Instance,
  id: string | null,
  bearer: Bearer,
): { status: string } & Record<string, unknown> {
  const { session } = bearer;
  const { status, reason } = session
    ? standingOf(session, bearer, instance.settings)
    : { status: 'not_found', reason: null };
  return {
    status,
    session_id: id,
    reason,
    revoked_at: session?.revokedAt?.toISOString() ?? null,
    logged_in_at: session?.loggedInAt.toISOString() ?? null,
    last_activity_at: session?.lastActivityAt.toISOString() ?? null,
  };
}
