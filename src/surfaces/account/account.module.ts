import { Module } from '@nestjs/common';
import { ClientsModule } from '#domain/clients/clients.module.js';
import { CredentialsModule } from '#domain/credentials/credentials.module.js';
import { EventsModule } from '#domain/events/events.module.js';
import { OrganizationsModule } from '#domain/organizations/organizations.module.js';
import { SessionsModule } from '#domain/sessions/sessions.module.js';
import { UsersModule } from '#domain/users/users.module.js';
import { AccountsModule } from '#flows/accounts/accounts.module.js';
import { ProvidersModule } from '#flows/providers/providers.module.js';
import { SignInModule } from '#flows/sign-in/sign-in.module.js';
import { MailModule } from '#platform/mail/mail.module.js';
import { AccountEditor } from './account-editor.js';
import { AccountFactorsController } from './account-factors.controller.js';
import { AccountReader } from './account-reader.js';
import { AccountController } from './account.controller.js';

@Module({
  imports: [
    AccountsModule,
    ClientsModule,
    CredentialsModule,
    EventsModule,
    MailModule,
    OrganizationsModule,
    ProvidersModule,
    SessionsModule,
    SignInModule,
    UsersModule,
  ],
  controllers: [AccountController, AccountFactorsController],
  providers: [AccountEditor, AccountReader],
})
export class AccountModule {}
