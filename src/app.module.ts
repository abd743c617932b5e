import { type DynamicModule, Module } from '@nestjs/common';
import { AccountModule } from './account/account.module.js';
import { AdminModule } from './admin/admin.module.js';
import { ApiModule } from './api/api.module.js';
import { Logger } from './config/logger.js';
import { ServerConfig } from './config/server-config.js';
import { Vault } from './crypto/vault.js';
import { DashboardModule } from './dashboard/dashboard.module.js';
import { Database } from './database/database.js';
import { EventsModule } from './events/events.module.js';
import { HostedModule } from './hosted/hosted.module.js';
import { HttpModule } from './http/http.module.js';
import { OidcModule } from './oidc/oidc.module.js';

/** What is opened before Nest starts, and is then injectable everywhere. */
export interface Runtime {
  config: ServerConfig;
  logger: Logger;
  database: Database;
  vault: Vault;
}

@Module({
  imports: [
    AccountModule,
    AdminModule,
    ApiModule,
    DashboardModule,
    EventsModule,
    HostedModule,
    HttpModule,
    OidcModule,
  ],
})
export class AppModule {
  static with({ config, logger, database, vault }: Runtime): DynamicModule {
    const providers = [
      { provide: ServerConfig, useValue: config },
      { provide: Logger, useValue: logger },
      { provide: Database, useValue: database },
      { provide: Vault, useValue: vault },
    ];
    return { module: AppModule, global: true, providers, exports: providers };
  }
}
