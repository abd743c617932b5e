import { Injectable } from '@nestjs/common';
import { Logger } from '../config/logger.js';
import { Vault } from '../crypto/vault.js';
import { Database } from '../database/database.js';
import { Outbound } from '../http/outbound.js';
import { SigningKeysRepository } from '../instances/signing-keys.repository.js';
import { ClientsRepository } from '../oauth/clients.repository.js';
import { ConsentsRepository } from '../oauth/consents.repository.js';
import { ActivityRecorder } from '../sessions/activity-recorder.js';
import { SessionsService } from '../sessions/sessions.service.js';
import { UsersRepository } from '../users/users.repository.js';
import { ArtifactsRepository } from './artifacts.repository.js';

/** What a provider's callbacks reach Clowk through, since the library makes them, not Nest. */
@Injectable()
export class ProviderServices {
  constructor(
    readonly logger: Logger,
    readonly database: Database,
    readonly vault: Vault,
    readonly outbound: Outbound,
    readonly signingKeys: SigningKeysRepository,
    readonly users: UsersRepository,
    readonly sessions: SessionsService,
    readonly activity: ActivityRecorder,
    readonly clients: ClientsRepository,
    readonly consents: ConsentsRepository,
    readonly artifacts: ArtifactsRepository,
  ) {}
}
