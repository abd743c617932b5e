import { Module } from '@nestjs/common';
import { CredentialsModule } from '#domain/credentials/credentials.module.js';
import { EventsModule } from '#domain/events/events.module.js';
import { OrganizationsModule } from '#domain/organizations/organizations.module.js';
import { SessionsModule } from '#domain/sessions/sessions.module.js';
import { MembershipImporter } from './memberships/membership-importer.js';
import { TransferTurns } from './transfer-turns.js';
import { UserExporter } from './user-exporter.js';
import { UserImporter } from './user-importer.js';
import { BatchWriter } from './writing/batch-writer.js';

@Module({
  imports: [CredentialsModule, EventsModule, OrganizationsModule, SessionsModule],
  providers: [BatchWriter, MembershipImporter, TransferTurns, UserExporter, UserImporter],
  exports: [TransferTurns, UserExporter, UserImporter],
})
export class TransferModule {}
