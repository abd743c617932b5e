import {
  type CanActivate,
  type ExecutionContext,
  Injectable,
  type Type,
  applyDecorators,
  createParamDecorator,
} from '@nestjs/common';
import { AuthGuard } from '@nestjs/passport';
import { ApiSecurity } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import type { Actor } from '#domain/events/event.js';
import type { Instance } from '#domain/instances/instance.js';
import { Access, AccessWithoutTurn } from '#platform/http/access.js';
import { clientAddress } from '#platform/http/client-address.js';
import { PublicError } from '#platform/validation/public-error.js';
import { AnyOriginGuard, AppOriginGuard } from './cors.js';
import { PublishableKeyStrategy, SecretKeyStrategy } from './key.strategies.js';

function keyGuard(strategies: string[], missing: string): Type<CanActivate> {
  return class KeyGuard extends AuthGuard(strategies) {
    override handleRequest<T>(error: Error | null, instance: T | false): T {
      if (instance) return instance;
      throw error ?? new PublicError(401, 'missing_key', missing);
    }
  };
}

const SecretKeyGuard = keyGuard(['secret-key'], 'Missing secret key');
const EitherKeyGuard = keyGuard(['secret-key', 'publishable-key'], 'Missing secret key');

/** The same strategy without Passport's middleware around it, for the hottest route. */
@Injectable()
class DirectSecretKeyGuard implements CanActivate {
  constructor(private readonly strategy: SecretKeyStrategy) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = context.getArgByIndex<FastifyRequest & { user: Instance | false }>(0);
    request.user = await this.strategy.validate(request);
    if (!request.user) throw new PublicError(401, 'missing_key', 'Missing secret key');
    return true;
  }
}

/** Likewise for refresh, which every open tab of an app repeats. */
@Injectable()
class PublishableKeyGuard implements CanActivate {
  constructor(
    private readonly publishable: PublishableKeyStrategy,
    private readonly secret: SecretKeyStrategy,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = context.getArgByIndex<FastifyRequest & { user: Instance | false }>(0);
    request.user = (await this.publishable.validate(request)) || (await this.secret.validate(request));
    if (!request.user) throw new PublicError(401, 'missing_key', 'Missing publishable key');
    return true;
  }
}

export function WithSecretKey(): MethodDecorator & ClassDecorator {
  return applyDecorators(Access('secret-key', SecretKeyGuard), ApiSecurity('secretKey'));
}

/** For a route that only reads, in batches, and so needs no database turn. */
export function BatchedWithSecretKey(): MethodDecorator & ClassDecorator {
  return applyDecorators(AccessWithoutTurn('secret-key', DirectSecretKeyGuard), ApiSecurity('secretKey'));
}

/**
 * The publishable key, from a server or from a browser at one of the app's own origins. Refresh is batched, so these
 * routes have a database turn only if they add `@InDatabaseTurn()`.
 */
export function FromTheApp(): MethodDecorator & ClassDecorator {
  return applyDecorators(
    AccessWithoutTurn('publishable-key', PublishableKeyGuard, AppOriginGuard),
    ApiSecurity('publishableKey'),
  );
}

/** From any origin. */
export function WithEitherKey(): MethodDecorator & ClassDecorator {
  return applyDecorators(
    Access('either-key', AnyOriginGuard, EitherKeyGuard),
    ApiSecurity('secretKey'),
    ApiSecurity('publishableKey'),
  );
}

/** The instance whose key the request carries. */
export const Caller = createParamDecorator(
  (_: unknown, context: ExecutionContext) => context.getArgByIndex<{ user: Instance }>(0).user,
);

/** The caller, as the audit log names it. */
export const Acting = createParamDecorator((_: unknown, context: ExecutionContext) =>
  secretKeyActor(context.getArgByIndex(0)),
);

export function secretKeyActor(request: FastifyRequest): Actor {
  return { type: 'secret_key', ipAddress: clientAddress(request) };
}
