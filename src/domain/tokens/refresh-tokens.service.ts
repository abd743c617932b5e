import { Injectable } from '@nestjs/common';
import { AuditLog } from '#domain/events/audit-log.js';
import { recordAbout, userAt } from '#domain/events/event.js';
import type { Instance } from '#domain/instances/instance.js';
import { NO_ORGANIZATION } from '#domain/organizations/organization.js';
import { ActivityRecorder } from '#domain/sessions/activity-recorder.js';
import { BearersRepository } from '#domain/sessions/bearers.repository.js';
import { type RevocationReason, parseSessionId, publicSessionId } from '#domain/sessions/session.js';
import { SessionsService } from '#domain/sessions/sessions.service.js';
import { stands } from '#domain/sessions/standing.js';
import { digest } from '#platform/crypto/digest.js';
import { Vault } from '#platform/crypto/vault.js';
import { Database } from '#platform/database/database.js';
import { Conflict, PublicError } from '#platform/validation/public-error.js';
import { isUuid } from '#platform/validation/text.js';
import type { TokenMembership } from './extra-claims.js';
import { RefreshOrganization, notAMember } from './refresh-organization.js';
import { isWithinGrace } from './refresh-grace.js';
import { refreshLifetimeSeconds } from './refresh-lifetime.js';
import { type IssuedToken, type Redemption, RefreshTokensRepository } from './refresh-tokens.repository.js';
import { TokenIssuer, isFromRedirect } from './token-issuer.js';
import { verifyToken } from './verify-token.js';

const EXCHANGE_WINDOW_SECONDS = 300;

export interface TokenPair {
  access_token: string;
  refresh_token: string;
  expires_in: number;
  refresh_expires_in: number;
  session_id: string;
}

/**
 * Each refresh token is a keyed digest of what was spent for it. A repeat within the grace therefore gets the same
 * successor on any node, and no token is ever stored in a form that can be read back.
 *
 * The organization belongs to each refresh token, not to the session. `requested` is an id, a slug or `NO_ORGANIZATION`
 * to switch to, or null to keep it. A refusal on account of the organization spends nothing.
 */
@Injectable()
export class RefreshTokensService {
  constructor(
    private readonly database: Database,
    private readonly audit: AuditLog,
    private readonly vault: Vault,
    private readonly repository: RefreshTokensRepository,
    private readonly issuer: TokenIssuer,
    private readonly sessions: SessionsService,
    private readonly activity: ActivityRecorder,
    private readonly bearers: BearersRepository,
    private readonly choice: RefreshOrganization,
  ) {}

  async exchange(
    instance: Instance,
    token: string,
    requested: string | null,
    ipAddress: string,
  ): Promise<TokenPair> {
    const { jti, iat, sub, session_id: publicId, org_id: held } = verifyToken(token, instance);
    const sessionId = parseSessionId(String(publicId));
    if (
      !isFromRedirect(jti) ||
      sessionId === null ||
      !isUuid(sub) ||
      !(Number(iat) > Date.now() / 1000 - EXCHANGE_WINDOW_SECONDS)
    ) {
      throw refused(
        'token_not_exchangeable',
        'Only a token from a sign-in redirect can be exchanged, within 5 minutes',
      );
    }
    const first = this.successorOf(instance, 'sign-in token', `${sessionId} ${jti}`);
    let membership: TokenMembership | null = null;
    if (instance.settings.organizations !== 'off') {
      const earlier = await this.repository.findByIssued(instance, first);
      if (earlier) return this.repeatExchange(instance, earlier, first, requested);
      const bearer = await this.bearers.read(instance.id, sub, sessionId);
      if (!bearer?.session || !stands(bearer.session, bearer, instance.settings)) throw sessionEnded();
      membership = await this.choice.membershipFor(
        instance,
        sub,
        requested ?? (typeof held === 'string' ? held : null),
      );
    }
    const chain = { sessionId, userId: sub, orgId: membership?.organization.id ?? null };
    const isFirst = await this.audit.transaction(userAt({ ipAddress }), async (tx) => {
      const began = await this.repository.beginChain(tx, instance, first, chain);
      if (began)
        recordAbout(tx, { instanceId: instance.id, id: sub }, 'session.exchanged', {
          session_id: publicSessionId(sessionId),
        });
      return began;
    });
    const issued = await this.repository.findByIssued(instance, first);
    if (!issued) throw sessionEnded();
    return isFirst
      ? this.pairFor(instance, issued, membership, first)
      : this.repeatExchange(instance, issued, first, requested);
  }

  async refresh(instance: Instance, token: string, requested: string | null): Promise<TokenPair> {
    const successor = this.successorOf(instance, 'refresh token', token);
    let rotated = await this.repository.rotate(instance, token, successor, requested);
    const chosen = rotated ? null : await this.chooseForUnspent(instance, token, requested);
    if (chosen !== null) rotated = await this.repository.rotate(instance, token, successor, chosen);
    if (rotated) return this.pairFor(instance, rotated, rotated.membership, successor);

    const issued = await this.repository.findByIssued(instance, successor);
    // A token that was chosen for and is still unspent has lost its membership in the meantime.
    if (!issued)
      throw chosen === null ? refused('invalid_refresh_token', 'Invalid refresh token') : notAMember();
    if (isWithinGrace(instance, issued.spentAt))
      return this.database.shares.inTurn(instance, () => this.repeat(instance, issued, successor, requested));
    // RFC 9700 §4.14.2: two parties hold this token, and there is no telling which is the thief.
    await this.database.shares.inTurn(instance, () => this.end(issued, 'refresh_token_reused'));
    throw refused('refresh_token_reused', 'Refresh token already used; the session has been revoked');
  }

  /** RFC 7009 §2.2: an unknown token is no error, since the caller's aim is met. */
  async revoke(instance: Instance, token: string): Promise<void> {
    const redemption = await this.repository.findByIssued(instance, token);
    if (redemption) await this.end(redemption, 'signed_out');
  }

  /**
   * For a token that the rotation left unspent, throws the reason, or gives the organization to try again with: the
   * user's only one, where one is required. Null for a token that is spent or unknown.
   */
  private async chooseForUnspent(
    instance: Instance,
    token: string,
    requested: string | null,
  ): Promise<string | null> {
    if (instance.settings.organizations === 'off') return null;
    const issued = await this.repository.findByIssued(instance, token);
    if (!issued?.unspent) return null;
    const membership = await this.database.shares.inTurn(instance, () =>
      this.membershipFor(instance, issued, requested),
    );
    return membership?.organization.id ?? NO_ORGANIZATION;
  }

  private async repeatExchange(
    instance: Instance,
    issued: IssuedToken,
    first: string,
    requested: string | null,
  ): Promise<TokenPair> {
    if (!isWithinGrace(instance, issued.spentAt))
      throw refused('token_already_exchanged', 'Token already exchanged');
    return this.repeat(instance, issued, first, requested);
  }

  /** The first answer again. Its refresh token is stored with one organization, so a repeat cannot have another. */
  private async repeat(
    instance: Instance,
    issued: IssuedToken,
    refreshToken: string,
    requested: string | null,
  ): Promise<TokenPair> {
    const membership = await this.membershipFor(instance, issued, null);
    const { id = NO_ORGANIZATION, slug } = membership?.organization ?? {};
    if (requested !== null && requested !== id && requested.toLowerCase() !== slug) {
      throw new Conflict(
        'organization',
        'differs from the one that this token was just spent for; switch with the refresh token from that answer',
        'organization_mismatch',
      );
    }
    return this.pairFor(instance, issued, membership, refreshToken);
  }

  /** The token of an ended session learns nothing about memberships. */
  private async membershipFor(
    instance: Instance,
    issued: IssuedToken,
    requested: string | null,
  ): Promise<TokenMembership | null> {
    if (!stands(issued, issued, instance.settings)) throw sessionEnded();
    return this.choice.membershipFor(instance, issued.userId, requested ?? issued.orgId);
  }

  private async pairFor(
    instance: Instance,
    redemption: Redemption,
    membership: TokenMembership | null,
    refreshToken: string,
  ): Promise<TokenPair> {
    if (!stands(redemption, redemption, instance.settings)) throw sessionEnded();
    this.activity.note(instance, redemption.id, redemption);
    const origin = { at: redemption.spentAt, nonce: digest(`jti ${refreshToken}`) };
    return {
      access_token: await this.issuer.forRefresh(
        instance,
        { ...redemption, id: redemption.userId },
        redemption,
        membership,
        origin,
      ),
      refresh_token: refreshToken,
      expires_in: instance.settings.token_lifetime_seconds,
      refresh_expires_in: refreshLifetimeSeconds(instance, redemption, redemption.spentAt),
      session_id: publicSessionId(redemption.id),
    };
  }

  private async end(session: Redemption, reason: RevocationReason): Promise<void> {
    await this.audit.transaction({ type: reason === 'signed_out' ? 'user' : 'system' }, (tx) =>
      this.sessions.revoke(tx, session, reason),
    );
  }

  private successorOf(instance: Instance, kind: string, spent: string): string {
    return `clk_rt_${this.vault.mac(`successor of ${kind}`, instance.id, spent)}`;
  }
}

function sessionEnded(): PublicError {
  return refused('session_ended', 'The session has ended');
}

function refused(code: string, message: string): PublicError {
  return new PublicError(401, code, message);
}
