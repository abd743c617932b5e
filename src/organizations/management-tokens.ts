import { Injectable } from '@nestjs/common';
import { digest } from '../crypto/digest.js';
import { randomId, randomText } from '../crypto/random.js';
import { Database } from '../database/database.js';
import type { ManagementToken } from '../database/generated/client.js';
import { InvalidInput } from '../validation/public-error.js';

const MAX_TOKENS = 100;

/** An organization's keys to the management API. Never cached, so a revocation is immediate. */
@Injectable()
export class ManagementTokens {
  constructor(private readonly database: Database) {}

  list(organizationId: string): Promise<ManagementToken[]> {
    return this.database.prisma.managementToken.findMany({
      where: { organizationId },
      orderBy: { createdAt: 'asc' },
    });
  }

  find(token: string): Promise<ManagementToken | null> {
    return this.database.prisma.managementToken.findUnique({ where: { tokenDigest: digest(token) } });
  }

  /** The token is known only now. */
  async create(organizationId: string, name: string): Promise<string> {
    if ((await this.list(organizationId)).length >= MAX_TOKENS)
      throw new InvalidInput('name', `would be more than ${MAX_TOKENS} tokens`);
    const token = `clk_org_${randomText(43)}`;
    await this.database.prisma.managementToken.createMany({
      data: { id: randomId('tok'), organizationId, name, tokenDigest: digest(token) },
    });
    return token;
  }

  async revoke(organizationId: string, id: string): Promise<void> {
    await this.database.prisma.managementToken.deleteMany({ where: { organizationId, id } });
  }
}
