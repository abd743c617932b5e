import { Module } from '@nestjs/common';
import { PassportModule } from '@nestjs/passport';
import { InstancesModule } from '../instances/instances.module.js';
import { SessionsModule } from '../sessions/sessions.module.js';
import { InstancesController } from './instances.controller.js';
import { PublishableKeyStrategy, SecretKeyStrategy } from './key.strategies.js';
import { TokensController } from './tokens.controller.js';

@Module({
  imports: [InstancesModule, PassportModule, SessionsModule],
  controllers: [InstancesController, TokensController],
  providers: [PublishableKeyStrategy, SecretKeyStrategy],
})
export class ApiModule {}
