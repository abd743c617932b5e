import { Injectable } from '@nestjs/common';
import { digest } from '../crypto/digest.js';
import { randomId, randomText } from '../crypto/random.js';
import { Database } from '../database/database.js';
import type { ManagementToken } from '../database/generated/client.js';
import { type Actor, recordInOrganization, transactionAs } from '../events/record.js';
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
  async create(actor: Actor, organizationId: string, name: string): Promise<string> {
    if ((await this.list(organizationId)).length >= MAX_TOKENS)
      throw new InvalidInput('name', `would be more than ${MAX_TOKENS} tokens`);
    const token = `clk_org_${randomText(43)}`;
    const id = randomId('tok');
    await transactionAs(this.database, actor, async (tx) => {
      await tx.managementToken.createMany({ data: { id, organizationId, name, tokenDigest: digest(token) } });
      recordInOrganization(tx, organizationId, 'token.created', { id, name });
    });
    return token;
  }

  async revoke(actor: Actor, organizationId: string, id: string): Promise<void> {
    await transactionAs(this.database, actor, async (tx) => {
      const { count } = await tx.managementToken.deleteMany({ where: { organizationId, id } });
      if (count > 0) recordInOrganization(tx, organizationId, 'token.revoked', { id });
    });
  }
}
