import { Module } from '@nestjs/common';
import { CredentialsRepository } from './credentials.repository.js';
import { HashQueue } from './hash-queue.js';
import { PasswordHasher } from './password-hasher.js';

const services = [CredentialsRepository, HashQueue, PasswordHasher];

@Module({ providers: services, exports: services })
export class CredentialsModule {}
