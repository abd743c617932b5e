import { type CanActivate, type ExecutionContext, Injectable, applyDecorators } from '@nestjs/common';
import { ApiSecurity } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { ServerConfig } from '../config/server-config.js';
import { secretsEqual } from '../crypto/digest.js';
import { Access } from '../http/access.js';
import { notFound } from '../http/page-error.js';
import { bearerToken } from '../http/request-values.js';
import { PublicError } from '../validation/public-error.js';

@Injectable()
class AdminTokenGuard implements CanActivate {
  constructor(private readonly config: ServerConfig) {}

  canActivate(context: ExecutionContext): boolean {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    if (request.site?.kind !== 'dashboard') throw notFound();
    const [given, expected] = [bearerToken(request), this.config.adminToken];
    if (given !== undefined && expected !== null && secretsEqual(given, expected)) return true;
    throw new PublicError(401, 'unauthorized', 'Unauthorized');
  }
}

export function WithManagementToken(): MethodDecorator & ClassDecorator {
  return applyDecorators(Access('management-token', AdminTokenGuard), ApiSecurity('managementToken'));
}
