import { Module } from '@nestjs/common';
import { AssetsController } from './assets.controller.js';
import { HealthController } from './health.controller.js';
import { Outbound } from './outbound.js';

@Module({ controllers: [AssetsController, HealthController], providers: [Outbound], exports: [Outbound] })
export class HttpModule {}
