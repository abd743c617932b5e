import { Body, Controller, Post, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { Instance } from '#domain/instances/instance.js';
import { RefreshTokensService, type TokenPair } from '#domain/tokens/refresh-tokens.service.js';
import { clientAddress } from '#platform/http/client-address.js';
import { InDatabaseTurn } from '#platform/http/database-turn.js';
import { Operation, boolean, integer, object, string } from '#platform/http/operation.js';
import { Caller, FromTheApp } from './api-access.js';
import { apiPaths } from './api-paths.js';
import { ExchangeInput, RefreshInput, RefreshTokenInput, organizationIn, tokenIn } from './token-inputs.js';

const PAIR = object({
  access_token: string,
  refresh_token: string,
  expires_in: integer,
  refresh_expires_in: integer,
  session_id: string,
});

@Controller(apiPaths('sessions'))
@FromTheApp()
export class RefreshTokensController {
  constructor(private readonly tokens: RefreshTokensService) {}

  @Post('exchange')
  @InDatabaseTurn()
  @Operation('Exchange a sign-in token for an access token and a refresh token', {
    body: ExchangeInput,
    answer: PAIR,
  })
  exchange(@Caller() instance: Instance, @Req() request: FastifyRequest): Promise<TokenPair> {
    const { body } = request;
    return this.tokens.exchange(
      instance,
      tokenIn(body),
      organizationIn(body, instance),
      clientAddress(request),
    );
  }

  @Post('refresh')
  @Operation('Spend a refresh token for a new pair', { body: RefreshInput, answer: PAIR })
  refresh(@Caller() instance: Instance, @Body() body: unknown): Promise<TokenPair> {
    return this.tokens.refresh(instance, tokenIn(body, 'refresh_token'), organizationIn(body, instance));
  }

  @Post('revoke')
  @InDatabaseTurn()
  @Operation('End the session behind a refresh token', {
    body: RefreshTokenInput,
    answer: object({ revoked: boolean }),
  })
  async revoke(@Caller() instance: Instance, @Body() body: unknown): Promise<object> {
    await this.tokens.revoke(instance, tokenIn(body, 'refresh_token'));
    return { revoked: true };
  }
}
