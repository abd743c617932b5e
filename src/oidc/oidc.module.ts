import { Module } from '@nestjs/common';
import { HttpModule } from '../http/http.module.js';
import { InstancesModule } from '../instances/instances.module.js';
import { JobsModule } from '../jobs/jobs.module.js';
import { OAuthModule } from '../oauth/oauth.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { SignInModule } from '../sign-in/sign-in.module.js';
import { UsersModule } from '../users/users.module.js';
import { ArtifactsRepository } from './artifacts.repository.js';
import { BackChannelLogout } from './back-channel-logout.js';
import { InteractionController } from './interaction.controller.js';
import { JwksController } from './jwks.controller.js';
import { OidcGateway } from './oidc-gateway.js';
import { ProviderCache } from './provider-cache.js';
import { ProviderServices } from './provider-services.js';

@Module({
  imports: [HttpModule, InstancesModule, JobsModule, OAuthModule, SessionsModule, SignInModule, UsersModule],
  controllers: [InteractionController, JwksController],
  providers: [ArtifactsRepository, BackChannelLogout, OidcGateway, ProviderCache, ProviderServices],
})
export class OidcModule {}
