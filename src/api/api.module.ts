import { Module } from '@nestjs/common';
import { PassportModule } from '@nestjs/passport';
import { InstancesModule } from '../instances/instances.module.js';
import { ProvidersModule } from '../providers/providers.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { UsersModule } from '../users/users.module.js';
import { InstancesController } from './instances.controller.js';
import { PublishableKeyStrategy, SecretKeyStrategy } from './key.strategies.js';
import { ProviderTokensController } from './provider-tokens.controller.js';
import { TokensController } from './tokens.controller.js';

@Module({
  imports: [InstancesModule, PassportModule, ProvidersModule, SessionsModule, UsersModule],
  controllers: [InstancesController, ProviderTokensController, TokensController],
  providers: [PublishableKeyStrategy, SecretKeyStrategy],
})
export class ApiModule {}
