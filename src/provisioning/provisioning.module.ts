import { Module } from '@nestjs/common';
import { InstancesModule } from '../instances/instances.module.js';
import { ProvidersModule } from '../providers/providers.module.js';
import { ConfigApplier } from './config-applier.js';
import { ConnectionEditor } from './connection-editor.js';
import { InstanceEditor } from './instance-editor.js';
import { StarterInstance } from './starter-instance.js';

const services = [ConfigApplier, ConnectionEditor, InstanceEditor, StarterInstance];

@Module({ imports: [InstancesModule, ProvidersModule], providers: services, exports: services })
export class ProvisioningModule {}
