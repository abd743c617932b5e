import { createPublicKey } from 'node:crypto';
import { Controller, Get, Header, Req } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Public } from '../http/access.js';
import { notFound } from '../http/page-error.js';
import { isUnexpired } from '../instances/instance.js';
import { SigningKeysRepository } from '../instances/signing-keys.repository.js';

@Controller('.well-known')
@Public()
@ApiExcludeController()
export class DiscoveryController {
  constructor(private readonly signingKeys: SigningKeysRepository) {}

  /** A pending key is listed before it signs, and a retired one until its grace ends. */
  @Get('jwks.json')
  @Header('access-control-allow-origin', '*')
  async keys(@Req() request: FastifyRequest): Promise<object> {
    const instance = request.site?.instance;
    if (!instance || instance.internal) throw notFound();
    const keys = (await this.signingKeys.keysOf(instance)).filter(isUnexpired);
    return {
      keys: keys.map(({ kid, privateKey }) => ({
        ...createPublicKey(privateKey()).export({ format: 'jwk' }),
        kid,
        alg: 'RS256',
        use: 'sig',
      })),
    };
  }

  @Get('openid-configuration')
  @Header('access-control-allow-origin', '*')
  configuration(@Req() request: FastifyRequest): object {
    const issuer = request.site?.kind === 'instance' ? request.site.instance.url : undefined;
    if (issuer === undefined) throw notFound();
    return {
      issuer,
      authorization_endpoint: `${issuer}/oauth/authorize`,
      token_endpoint: `${issuer}/api/v1/tokens/verify`,
      userinfo_endpoint: `${issuer}/api/v1/users`,
      jwks_uri: `${issuer}/.well-known/jwks.json`,
      response_types_supported: ['code'],
      subject_types_supported: ['public'],
      id_token_signing_alg_values_supported: ['HS256', 'RS256'],
    };
  }
}
