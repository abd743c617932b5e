import { Module } from '@nestjs/common';
import { HttpModule } from '../http/http.module.js';
import { ProviderGateway } from './provider-gateway.js';
import { ProviderRegistry } from './provider-registry.js';

const services = [ProviderGateway, ProviderRegistry];

@Module({ imports: [HttpModule], providers: services, exports: services })
export class ProvidersModule {}
