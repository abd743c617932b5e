import { Injectable } from '@nestjs/common';
import { CompactSign, type CompactJWSHeaderParameters, type CryptoKey, type KeyObject } from 'jose';
import type { ClaimSubject } from '#domain/instances/custom-claims.js';
import type { Instance } from '#domain/instances/instance.js';
import { SigningKeysRepository } from '#domain/instances/signing-keys.repository.js';
import { type Session, publicSessionId } from '#domain/sessions/session.js';
import { randomText } from '#platform/crypto/random.js';
import { type Claims, ISSUER, encodeClaims } from './claims.js';
import { type TokenMembership, extraClaims } from './extra-claims.js';

/** The Rails SDK keeps the token and its claims in one 4 KB cookie. Organization and custom claims come on top. */
export const MAX_TOKEN_BYTES = 1099;
const SIGNATURE_BYTES = { HS256: 43, RS256: 342 };

/** The first letter of `jti` tells a redirect's token, which may be exchanged, from a refresh's, which may not. */
const FROM_REDIRECT = 'r';
const FROM_REFRESH = 'a';

export type Subject = ClaimSubject['user'];
type TokenSession = Pick<Session, 'id' | 'provider' | 'amr'>;

/** What a token would hold, and how long it would be. */
export interface UnsignedToken {
  claims: Record<string, unknown>;
  bytes: number;
}

/** A token that only needs signing. */
interface Draft {
  header: CompactJWSHeaderParameters;
  payload: string;
  key: CryptoKey | KeyObject;
  /** The length of the token without its payload. */
  overhead: number;
}

/** No session has this id. */
const PREVIEW_SESSION: TokenSession = {
  id: '00000000-0000-0000-0000-000000000000',
  provider: 'password',
  amr: ['pwd'],
};

export function isFromRedirect(jti: unknown): jti is string {
  return typeof jti === 'string' && jti.startsWith(FROM_REDIRECT);
}

@Injectable()
export class TokenIssuer {
  /** Importing a key costs as much as signing with it. A changed instance is a new object. */
  private readonly hmacKeys = new WeakMap<Instance, Promise<CryptoKey>>();

  constructor(private readonly signingKeys: SigningKeysRepository) {}

  forRedirect(
    instance: Instance,
    user: Subject,
    session: TokenSession,
    membership: TokenMembership | null = null,
  ): Promise<string> {
    return this.draftForRedirect(instance, user, session, membership).then(sign);
  }

  /** The token of a password sign-in. It is never signed, so nothing that is returned can be used as one. */
  async preview(
    instance: Instance,
    user: Subject,
    membership: TokenMembership | null,
  ): Promise<UnsignedToken> {
    const { payload, overhead } = await this.draftForRedirect(instance, user, PREVIEW_SESSION, membership);
    const claims = JSON.parse(payload) as UnsignedToken['claims'];
    return { claims, bytes: overhead + Math.ceil((payload.length * 4) / 3) };
  }

  /** The same origin gives the same token. */
  forRefresh(
    instance: Instance,
    user: Subject,
    session: TokenSession,
    membership: TokenMembership | null,
    origin: { at: Date; nonce: string },
  ): Promise<string> {
    const jti = FROM_REFRESH + origin.nonce.slice(0, 15);
    return this.draft(instance, user, session, membership, origin.at, jti).then(sign);
  }

  private draftForRedirect(
    instance: Instance,
    user: Subject,
    session: TokenSession,
    membership: TokenMembership | null,
  ): Promise<Draft> {
    return this.draft(instance, user, session, membership, new Date(), FROM_REDIRECT + randomText(15));
  }

  private async draft(
    instance: Instance,
    user: Subject,
    session: TokenSession,
    membership: TokenMembership | null,
    at: Date,
    jti: string,
  ): Promise<Draft> {
    const { token_algorithm: alg, token_lifetime_seconds: lifetime } = instance.settings;
    // The database's clock may run ahead of this one, and some libraries refuse a token from the future.
    const iat = Math.floor(Math.min(at.getTime(), Date.now()) / 1000);
    const claims: Claims = {
      iss: ISSUER,
      // PyJWT and python-jose refuse an audience that the caller did not ask for, so HS256 has none.
      aud: alg === 'RS256' ? instance.publishableKey : undefined,
      iat,
      exp: iat + lifetime,
      jti,
      sub: user.id,
      email: user.email,
      name: user.name,
      avatar_url: user.avatarUrl,
      provider: session.provider === 'password' ? 'email' : session.provider,
      instance_id: instance.id,
      app_id: instance.appId,
      session_id: publicSessionId(session.id),
      email_verified: user.emailVerifiedAt !== null,
      amr: session.amr,
      role: user.role ?? undefined,
    };
    const [header, key] = await this.signerOf(instance);
    const overhead = Math.ceil((JSON.stringify(header).length * 4) / 3) + SIGNATURE_BYTES[alg] + '..'.length;
    const maxBytes = Math.floor(((MAX_TOKEN_BYTES - overhead) * 3) / 4);
    const payload = encodeClaims(claims, maxBytes, extraClaims(instance, user, membership));
    return { header, payload, key, overhead };
  }

  private async signerOf(instance: Instance): Promise<[CompactJWSHeaderParameters, CryptoKey | KeyObject]> {
    if (instance.settings.token_algorithm === 'RS256') {
      const [{ kid, privateKey }] = await this.signingKeys.keysOf(instance);
      return [{ alg: 'RS256', typ: 'JWT', kid }, privateKey()];
    }
    const key =
      this.hmacKeys.get(instance) ??
      crypto.subtle.importKey(
        'raw',
        Buffer.from(instance.secretKey),
        { name: 'HMAC', hash: 'SHA-256' },
        false,
        ['sign'],
      );
    this.hmacKeys.set(instance, key);
    return [{ alg: 'HS256', typ: 'JWT' }, await key];
  }
}

function sign({ header, payload, key }: Draft): Promise<string> {
  return new CompactSign(Buffer.from(payload)).setProtectedHeader(header).sign(key);
}
