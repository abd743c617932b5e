import { Controller, Get, Header, Req } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Public } from '../http/access.js';
import { notFound } from '../http/page-error.js';

@Controller('.well-known')
@Public()
@ApiExcludeController()
export class DiscoveryController {
  @Get('openid-configuration')
  @Header('access-control-allow-origin', '*')
  configuration(@Req() request: FastifyRequest): object {
    const issuer = request.site?.instance?.url;
    if (issuer === undefined) throw notFound();
    return {
      issuer,
      authorization_endpoint: `${issuer}/oauth/authorize`,
      token_endpoint: `${issuer}/api/v1/tokens/verify`,
      userinfo_endpoint: `${issuer}/api/v1/users`,
      response_types_supported: ['code'],
      subject_types_supported: ['public'],
      id_token_signing_alg_values_supported: ['HS256', 'RS256'],
    };
  }
}
