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

/** A controller's paths: `/client/v1` is an alias of `/api/v1`. */
export function apiPaths(resource: string): string[] {
  return [`api/v1/${resource}`, `client/v1/${resource}`];
}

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

export function WithSecretKey(): MethodDecorator & ClassDecorator {
  return applyDecorators(Access('secret-key', SecretKeyGuard), ApiSecurity('secretKey'));
}

export function WithEitherKey(): MethodDecorator & ClassDecorator {
  return applyDecorators(
    Access('either-key', EitherKeyGuard),
    ApiSecurity('secretKey'),
    ApiSecurity('publishableKey'),
  );
}

/** The instance whose key the request carries. */
export const Caller = createParamDecorator(
  (_: unknown, context: ExecutionContext) => context.switchToHttp().getRequest<{ user: Instance }>().user,
);
