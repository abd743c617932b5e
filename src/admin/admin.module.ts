import { Module } from '@nestjs/common';
import { InstancesModule } from '../instances/instances.module.js';
import { ProvisioningModule } from '../provisioning/provisioning.module.js';
import { AdminInstancesController } from './admin-instances.controller.js';
import { AdminKeysController } from './admin-keys.controller.js';

@Module({
  imports: [InstancesModule, ProvisioningModule],
  controllers: [AdminInstancesController, AdminKeysController],
})
export class AdminModule {}
