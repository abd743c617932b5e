import Provider, { type AdapterPayload, type RefreshToken } from 'oidc-provider';
import type { Instance } from '#domain/instances/instance.js';
import { isWithinGrace } from '#domain/tokens/refresh-grace.js';
import type { ProviderServices } from '../provider-services.js';
import { ArtifactAdapter } from './artifact-adapter.js';
import { followSuccessor } from './organization-tokens.js';
import type { HeldOrganization } from './request-membership.js';
import { successorIdOf } from './successor-id.js';

/**
 * Within the instance's grace, a spent refresh token is shown to the token endpoint as unspent. The library then makes
 * all of its checks again, of the client and the session too, and answers with the same successor.
 */
export class RefreshTokenAdapter extends ArtifactAdapter {
  override async find(id: string): Promise<AdapterPayload | undefined> {
    const payload = await super.find(id);
    const isRefreshing = Provider.ctx?.oidc.route === 'token';
    return payload && isRefreshing && this.mayRepeat(payload) ? { ...payload, consumed: undefined } : payload;
  }

  /** A repeat leaves the successor as it is, since that may have been spent already. */
  protected override async write(id: string, payload: AdapterPayload, seconds: number): Promise<void> {
    const { instance, services } = this;
    const { ctx } = Provider;
    const isFirst = await services.artifacts.saveOnce(this.keyOf(id), payload, seconds);
    if (isFirst || !ctx || instance.settings.organizations === 'off') return;
    const successor = await services.artifacts.find(this.keyOf(id));
    if (successor) await followSuccessor(ctx, instance, services, successor as HeldOrganization);
  }

  protected override mayRepeat({ consumed }: AdapterPayload): boolean {
    return consumed !== undefined && isWithinGrace(this.instance, new Date(Number(consumed) * 1000));
  }
}

/** The library would give each refresh token a random id. */
export function deriveSuccessors(provider: Provider, instance: Instance, { vault }: ProviderServices): void {
  const prototype = provider.RefreshToken.prototype as RefreshToken & { generateTokenId: () => string };
  const random = prototype.generateTokenId;
  prototype.generateTokenId = function () {
    const spent = Provider.ctx?.oidc.entities.RotatedRefreshToken;
    return spent ? successorIdOf(vault, instance, spent.jti) : random.call(this);
  };
}
