import { Module } from '@nestjs/common';
import { CredentialsModule } from '../credentials/credentials.module.js';
import { EventsModule } from '../events/events.module.js';
import { InstancesModule } from '../instances/instances.module.js';
import { OAuthModule } from '../oauth/oauth.module.js';
import { OrganizationsModule } from '../organizations/organizations.module.js';
import { ProvidersModule } from '../providers/providers.module.js';
import { ProvisioningModule } from '../provisioning/provisioning.module.js';
import { AdminAppsController } from './admin-apps.controller.js';
import { AdminClientsController } from './admin-clients.controller.js';
import { AdminConfigurationController } from './admin-configuration.controller.js';
import { AdminInstancesController } from './admin-instances.controller.js';
import { AdminKeysController } from './admin-keys.controller.js';
import { AdminWebhooksController } from './admin-webhooks.controller.js';
import { MetricsController } from './metrics.controller.js';

@Module({
  imports: [
    CredentialsModule,
    EventsModule,
    InstancesModule,
    OAuthModule,
    OrganizationsModule,
    ProvidersModule,
    ProvisioningModule,
  ],
  controllers: [
    AdminAppsController,
    AdminClientsController,
    AdminConfigurationController,
    AdminInstancesController,
    AdminKeysController,
    AdminWebhooksController,
    MetricsController,
  ],
})
export class AdminModule {}
