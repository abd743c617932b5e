import { type ExecutionContext, createParamDecorator } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { Instance } from '#domain/instances/instance.js';
import type { AppAuthority } from '#domain/organizations/authority.js';
import { secretKeyActor } from '../api-access.js';

/** The holder of the secret key, who may do anything in the instance's organizations. */
export const TheApp = createParamDecorator((_: unknown, context: ExecutionContext): AppAuthority => {
  const request = context.getArgByIndex<FastifyRequest & { user: Instance }>(0);
  return { actor: secretKeyActor(request), instance: request.user };
});
