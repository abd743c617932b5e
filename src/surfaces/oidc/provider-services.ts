import { Injectable } from '@nestjs/common';
import { ClientsRepository } from '#domain/clients/clients.repository.js';
import { ConsentsRepository } from '#domain/clients/consents.repository.js';
import { AuditLog } from '#domain/events/audit-log.js';
import { SigningKeysRepository } from '#domain/instances/signing-keys.repository.js';
import { ActivityRecorder } from '#domain/sessions/activity-recorder.js';
import { OfflineSessions } from '#domain/sessions/offline-sessions.js';
import { SessionsService } from '#domain/sessions/sessions.service.js';
import { UsersRepository } from '#domain/users/users.repository.js';
import { SignInLimits } from '#flows/sign-in/sign-in-limits.js';
import { Logger } from '#platform/config/logger.js';
import { ServerConfig } from '#platform/config/server-config.js';
import { Vault } from '#platform/crypto/vault.js';
import { Database } from '#platform/database/database.js';
import { Outbound } from '#platform/http/outbound.js';
import { ArtifactsRepository } from './artifacts.repository.js';
import { ClientOrganizations } from './client-organizations.js';

/** What a provider's callbacks reach Clowk through, since the library makes them, not Nest. */
@Injectable()
export class ProviderServices {
  constructor(
    readonly config: ServerConfig,
    readonly logger: Logger,
    readonly database: Database,
    readonly audit: AuditLog,
    readonly vault: Vault,
    readonly outbound: Outbound,
    readonly signingKeys: SigningKeysRepository,
    readonly users: UsersRepository,
    readonly sessions: SessionsService,
    readonly offlineSessions: OfflineSessions,
    readonly limits: SignInLimits,
    readonly activity: ActivityRecorder,
    readonly clients: ClientsRepository,
    readonly consents: ConsentsRepository,
    readonly artifacts: ArtifactsRepository,
    readonly organizations: ClientOrganizations,
  ) {}
}
