import { Injectable } from '@nestjs/common';
import { CompactSign } from 'jose';
import { randomText } from '../crypto/random.js';
import type { Instance } from '../instances/instance.js';
import { type Session, publicSessionId } from '../sessions/session.js';
import type { User } from '../users/user.js';
import { type Claims, ISSUER, encodeClaims } from './claims.js';

/** The Rails SDK keeps the token and its claims in one 4 KB cookie. */
const MAX_TOKEN_BYTES = 1099;
const HS256_SIGNATURE_BYTES = 43;

type Subject = Pick<User, 'id' | 'email' | 'name' | 'avatarUrl' | 'emailVerifiedAt' | 'role'>;

@Injectable()
export class TokenIssuer {
  issue(instance: Instance, user: Subject, session: Pick<Session, 'id' | 'provider'>): Promise<string> {
    const iat = Math.floor(Date.now() / 1000);
    const claims: Claims = {
      iss: ISSUER,
      iat,
      exp: iat + instance.settings.token_lifetime_seconds,
      jti: randomText(16),
      sub: user.id,
      email: user.email,
      name: user.name,
      avatar_url: user.avatarUrl,
      provider: session.provider === 'password' ? 'email' : session.provider,
      instance_id: instance.id,
      app_id: instance.appId,
      session_id: publicSessionId(session.id),
      email_verified: user.emailVerifiedAt !== null,
      role: user.role ?? undefined,
    };
    const header = { alg: 'HS256', typ: 'JWT' };
    const overhead = Math.ceil((JSON.stringify(header).length * 4) / 3) + HS256_SIGNATURE_BYTES + '..'.length;
    const payload = encodeClaims(claims, Math.floor(((MAX_TOKEN_BYTES - overhead) * 3) / 4));
    return new CompactSign(Buffer.from(payload))
      .setProtectedHeader(header)
      .sign(Buffer.from(instance.secretKey));
  }
}
