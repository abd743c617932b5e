import {
  type CanActivate,
  type ExecutionContext,
  Injectable,
  applyDecorators,
  createParamDecorator,
} from '@nestjs/common';
import { ApiSecurity } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { ServerConfig } from '../config/server-config.js';
import { secretsEqual } from '../crypto/digest.js';
import { Access } from '../http/access.js';
import { notFound } from '../http/page-error.js';
import { bearerToken } from '../http/request-values.js';
import type { Instance } from '../instances/instance.js';
import { InstanceDirectory } from '../instances/instance-directory.js';
import { PublicError } from '../validation/public-error.js';

type ManagementRequest = FastifyRequest<{ Params: { id?: string } }> & { instance?: Instance };

@Injectable()
class AdminTokenGuard implements CanActivate {
  constructor(
    private readonly config: ServerConfig,
    private readonly directory: InstanceDirectory,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = context.switchToHttp().getRequest<ManagementRequest>();
    if (request.site?.kind !== 'dashboard') throw notFound();
    const [given, expected] = [bearerToken(request), this.config.adminToken];
    if (given === undefined || expected === null || !secretsEqual(given, expected))
      throw new PublicError(401, 'unauthorized', 'Unauthorized');
    if (request.params.id === undefined) return true;
    request.instance = (await this.directory.byId(request.params.id)) ?? undefined;
    if (!request.instance) throw new PublicError(404, 'instance_not_found', 'Instance not found');
    return true;
  }
}

export const ManagedInstance = createParamDecorator(
  (_: unknown, context: ExecutionContext) => context.switchToHttp().getRequest<ManagementRequest>().instance,
);

export function WithManagementToken(): MethodDecorator & ClassDecorator {
  return applyDecorators(Access('management-token', AdminTokenGuard), ApiSecurity('managementToken'));
}
