import { Module } from '@nestjs/common';
import { EventsModule } from '#domain/events/events.module.js';
import { InstancesModule } from '#domain/instances/instances.module.js';
import { OrganizationsModule } from '#domain/organizations/organizations.module.js';
import { SessionsModule } from '#domain/sessions/sessions.module.js';
import { RefreshOrganization } from './refresh-organization.js';
import { RefreshTokensRepository } from './refresh-tokens.repository.js';
import { RefreshTokensService } from './refresh-tokens.service.js';
import { TokenIssuer } from './token-issuer.js';

@Module({
  imports: [EventsModule, InstancesModule, OrganizationsModule, SessionsModule],
  providers: [RefreshOrganization, RefreshTokensRepository, RefreshTokensService, TokenIssuer],
  exports: [RefreshOrganization, RefreshTokensService, TokenIssuer],
})
export class TokensModule {}
