import { Module } from '@nestjs/common';
import { CredentialsModule } from '../credentials/credentials.module.js';
import { OAuthModule } from '../oauth/oauth.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { AddressOwnership } from './address-ownership.js';
import { IdentitiesRepository } from './identities.repository.js';
import { IdentityResolver } from './identity-resolver.js';
import { PasswordChanger } from './password-changer.js';
import { ProviderTokensRepository } from './provider-tokens.repository.js';
import { SessionSearch } from './session-search.js';
import { UserEditor } from './user-editor.js';
import { UserSearch } from './user-search.js';
import { UsersRepository } from './users.repository.js';

const services = [
  AddressOwnership,
  IdentitiesRepository,
  IdentityResolver,
  PasswordChanger,
  ProviderTokensRepository,
  SessionSearch,
  UserEditor,
  UserSearch,
  UsersRepository,
];

@Module({ imports: [OAuthModule, CredentialsModule, SessionsModule], providers: services, exports: services })
export class UsersModule {}
