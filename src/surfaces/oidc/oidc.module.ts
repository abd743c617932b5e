import { Module } from '@nestjs/common';
import { ClientsModule } from '#domain/clients/clients.module.js';
import { EventsModule } from '#domain/events/events.module.js';
import { InstancesModule } from '#domain/instances/instances.module.js';
import { OrganizationsModule } from '#domain/organizations/organizations.module.js';
import { SessionsModule } from '#domain/sessions/sessions.module.js';
import { TokensModule } from '#domain/tokens/tokens.module.js';
import { UsersModule } from '#domain/users/users.module.js';
import { SignInModule } from '#flows/sign-in/sign-in.module.js';
import { HttpModule } from '#platform/http/http.module.js';
import { JobsModule } from '#platform/jobs/jobs.module.js';
import { ArtifactsRepository } from './artifacts.repository.js';
import { BackChannelLogout } from './back-channel-logout.js';
import { ClientOrganizations } from './client-organizations.js';
import { InteractionOrganization } from './interaction-organization.js';
import { InteractionSignIn } from './interaction-sign-in.js';
import { InteractionController } from './interaction.controller.js';
import { JwksController } from './jwks.controller.js';
import { OidcGateway } from './oidc-gateway.js';
import { OidcLimits } from './oidc-limits.js';
import { PendingInteractions } from './pending-interactions.js';
import { ProviderCache } from './provider-cache.js';
import { ProviderServices } from './provider-services.js';
import { SignedInController } from './signed-in.controller.js';

@Module({
  imports: [
    ClientsModule,
    EventsModule,
    HttpModule,
    InstancesModule,
    JobsModule,
    OrganizationsModule,
    SessionsModule,
    SignInModule,
    TokensModule,
    UsersModule,
  ],
  controllers: [InteractionController, JwksController, SignedInController],
  providers: [
    ArtifactsRepository,
    BackChannelLogout,
    ClientOrganizations,
    InteractionOrganization,
    InteractionSignIn,
    OidcGateway,
    OidcLimits,
    PendingInteractions,
    ProviderCache,
    ProviderServices,
  ],
})
export class OidcModule {}
