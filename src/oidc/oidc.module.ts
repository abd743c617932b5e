import { Module } from '@nestjs/common';
import { InstancesModule } from '../instances/instances.module.js';
import { DiscoveryController } from './discovery.controller.js';

@Module({ imports: [InstancesModule], controllers: [DiscoveryController] })
export class OidcModule {}
