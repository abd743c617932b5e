import { Module } from '@nestjs/common';
import { HttpModule } from '../http/http.module.js';
import { InstancesModule } from '../instances/instances.module.js';
import { MailModule } from '../mail/mail.module.js';
import { Invitations } from './invitations.js';
import { ManagementTokens } from './management-tokens.js';
import { Memberships } from './memberships.js';
import { ScopeResolver } from './scope-resolver.js';

const services = [Invitations, ManagementTokens, Memberships, ScopeResolver];

@Module({ imports: [HttpModule, InstancesModule, MailModule], providers: services, exports: services })
export class OrganizationsModule {}
