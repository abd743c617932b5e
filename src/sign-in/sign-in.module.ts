import { Module } from '@nestjs/common';
import { CredentialsModule } from '../credentials/credentials.module.js';
import { InstancesModule } from '../instances/instances.module.js';
import { ProvidersModule } from '../providers/providers.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { TokensModule } from '../tokens/tokens.module.js';
import { UsersModule } from '../users/users.module.js';
import { PasswordFlow } from './password-flow.js';
import { ProofResolver } from './proof-resolver.js';
import { ProviderAttemptsRepository } from './provider-attempts.repository.js';
import { ProviderFlow } from './provider-flow.js';
import { SignInCompletion } from './sign-in-completion.js';

const flows = [PasswordFlow, ProviderFlow];

@Module({
  imports: [CredentialsModule, InstancesModule, ProvidersModule, SessionsModule, TokensModule, UsersModule],
  providers: [...flows, ProofResolver, ProviderAttemptsRepository, SignInCompletion],
  exports: flows,
})
export class SignInModule {}
