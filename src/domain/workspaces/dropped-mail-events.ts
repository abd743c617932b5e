import { Injectable } from '@nestjs/common';
import { AuditLog } from '#domain/events/audit-log.js';
import { DASHBOARD_INSTANCE_ID } from '#domain/instances/dashboard-instance.js';
import { domainOf } from '#domain/users/email-address.js';
import { UsersRepository } from '#domain/users/users.repository.js';
import type { DroppedMail, DroppedMailRecorder } from '#platform/mail/dropped-mail.js';
import { Mailer } from '#platform/mail/mailer.js';
import { recordInWorkspace } from './workspace-events.js';
import { WorkspacesRepository } from './workspaces.repository.js';

const TYPE = 'mail.dropped';

/** Puts each mail that was never sent in the audit log of whoever it was from. */
@Injectable()
export class DroppedMailEvents implements DroppedMailRecorder {
  constructor(
    mailer: Mailer,
    private readonly audit: AuditLog,
    private readonly users: UsersRepository,
    private readonly workspaces: WorkspacesRepository,
  ) {
    mailer.useRecorder(this);
  }

  /** The event names the user and not the address, because only a user's events are wiped when they are deleted. */
  record({ to, origin: { workspaceId, instanceId, kind }, reason, status }: DroppedMail): Promise<void> {
    const data = {
      reason,
      kind: instanceId === undefined ? 'invitation' : kind,
      recipient_domain: domainOf(to),
      smtp_status: status,
    };
    return this.audit.transaction({ type: 'system' }, async (tx) => {
      if (instanceId === undefined) {
        recordInWorkspace(tx, workspaceId, TYPE, data);
      } else if (instanceId === DASHBOARD_INSTANCE_ID) {
        recordInWorkspace(tx, await this.workspaces.operatorWorkspaceId(tx), TYPE, data);
      } else {
        const user = await this.users.findByEmail(tx, instanceId, to);
        tx.record({ instanceId, userId: user?.id, type: TYPE, data });
      }
    });
  }
}
