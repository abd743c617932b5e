import { Module } from '@nestjs/common';
import { CredentialsModule } from '../credentials/credentials.module.js';
import { MailModule } from '../mail/mail.module.js';
import { OAuthModule } from '../oauth/oauth.module.js';
import { ProvidersModule } from '../providers/providers.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { SignInModule } from '../sign-in/sign-in.module.js';
import { UsersModule } from '../users/users.module.js';
import { AccountEditor } from './account-editor.js';
import { AccountFactorsController } from './account-factors.controller.js';
import { AccountReader } from './account-reader.js';
import { AccountController } from './account.controller.js';

@Module({
  imports: [
    CredentialsModule,
    MailModule,
    OAuthModule,
    ProvidersModule,
    SessionsModule,
    SignInModule,
    UsersModule,
  ],
  controllers: [AccountController, AccountFactorsController],
  providers: [AccountEditor, AccountReader],
})
export class AccountModule {}
