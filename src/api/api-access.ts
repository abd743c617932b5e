import {
  type CanActivate,
  type ExecutionContext,
  type Type,
  applyDecorators,
  createParamDecorator,
} from '@nestjs/common';
import { AuthGuard } from '@nestjs/passport';
import { ApiSecurity } from '@nestjs/swagger';
import { Access } from '../http/access.js';
import type { Instance } from '../instances/instance.js';
import { PublicError } from '../validation/public-error.js';
import { AnyOriginGuard, AppOriginGuard } from './cors.js';

function keyGuard(strategies: string[], missing: string): Type<CanActivate> {
  return class KeyGuard extends AuthGuard(strategies) {
    override handleRequest<T>(error: Error | null, instance: T | false): T {
      if (instance) return instance;
      throw error ?? new PublicError(401, 'missing_key', missing);
    }
  };
}

const SecretKeyGuard = keyGuard(['secret-key'], 'Missing secret key');
const PublishableKeyGuard = keyGuard(['publishable-key', 'secret-key'], 'Missing publishable key');
const EitherKeyGuard = keyGuard(['secret-key', 'publishable-key'], 'Missing secret key');

export function WithSecretKey(): MethodDecorator & ClassDecorator {
  return applyDecorators(Access('secret-key', SecretKeyGuard), ApiSecurity('secretKey'));
}

/** The publishable key, from a server or from a browser at one of the app's own origins. */
export function FromTheApp(): MethodDecorator & ClassDecorator {
  return applyDecorators(
    Access('publishable-key', PublishableKeyGuard, AppOriginGuard),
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
  (_: unknown, context: ExecutionContext) => context.switchToHttp().getRequest<{ user: Instance }>().user,
);
