import { Module } from '@nestjs/common';
import { CredentialsModule } from '../credentials/credentials.module.js';
import { EventsModule } from '../events/events.module.js';
import { InstancesModule } from '../instances/instances.module.js';
import { MailModule } from '../mail/mail.module.js';
import { OAuthModule } from '../oauth/oauth.module.js';
import { OrganizationsModule } from '../organizations/organizations.module.js';
import { ProvidersModule } from '../providers/providers.module.js';
import { ProvisioningModule } from '../provisioning/provisioning.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { SignInModule } from '../sign-in/sign-in.module.js';
import { TransferModule } from '../transfer/transfer.module.js';
import { UsersModule } from '../users/users.module.js';
import { AppsController } from './apps/apps.controller.js';
import { InstanceController } from './apps/instance.controller.js';
import { BrandingController } from './configuration/branding.controller.js';
import { ClientsController } from './configuration/clients.controller.js';
import { ConnectionsController } from './configuration/connections.controller.js';
import { DomainsController } from './configuration/domains.controller.js';
import { KeysController } from './configuration/keys.controller.js';
import { SettingsController } from './configuration/settings.controller.js';
import { AuditLogController } from './events/audit-log.controller.js';
import { WebhooksController } from './events/webhooks.controller.js';
import { Enrolment } from './organizations/enrolment.js';
import { DashboardHomeController } from './organizations/home.controller.js';
import { JoinController } from './organizations/join.controller.js';
import { MembersController } from './organizations/members.controller.js';
import { OrganizationController } from './organizations/organization.controller.js';
import { Activity } from './overview/activity.js';
import { OverviewController } from './overview/overview.controller.js';
import { DashboardSessionsController } from './people/sessions.controller.js';
import { DashboardTransferController } from './people/transfer.controller.js';
import { DashboardUserController } from './people/user.controller.js';
import { DashboardUsersController } from './people/users.controller.js';

@Module({
  imports: [
    CredentialsModule,
    EventsModule,
    InstancesModule,
    MailModule,
    OAuthModule,
    OrganizationsModule,
    ProvidersModule,
    ProvisioningModule,
    SessionsModule,
    SignInModule,
    TransferModule,
    UsersModule,
  ],
  controllers: [
    AppsController,
    AuditLogController,
    BrandingController,
    ClientsController,
    ConnectionsController,
    DashboardHomeController,
    DashboardSessionsController,
    DashboardTransferController,
    DashboardUserController,
    DashboardUsersController,
    DomainsController,
    InstanceController,
    JoinController,
    KeysController,
    MembersController,
    OrganizationController,
    OverviewController,
    SettingsController,
    WebhooksController,
  ],
  providers: [Activity, Enrolment],
})
export class DashboardModule {}
