import { Injectable } from '@nestjs/common';
import type { Transporter } from 'nodemailer';
import { Logger } from '../config/logger.js';
import { ServerConfig } from '../config/server-config.js';
import { type Letter, toHtml, toText } from './letter.js';

export interface Mail {
  id: string;
  to: string;
  letter: Letter;
}

const TIMEOUTS = { connectionTimeout: '10000', greetingTimeout: '10000', socketTimeout: '20000' };

@Injectable()
export class SmtpSender {
  private transport?: Promise<Transporter>;

  constructor(
    private readonly config: ServerConfig,
    private readonly logger: Logger,
  ) {}

  /** Throws unless the mail was accepted, or its recipient was refused for good. */
  async deliver({ id, to, letter }: Mail): Promise<void> {
    const { mailFrom } = this.config;
    try {
      await (
        await this.connect()
      ).sendMail({
        // The same on every retry, so that a mailbox can drop a duplicate.
        messageId: `<${id}${mailFrom.slice(mailFrom.indexOf('@'))}>`,
        from: { name: letter.appName, address: mailFrom },
        to: { name: '', address: to },
        subject: letter.subject,
        text: toText(letter),
        html: toHtml(letter),
        headers: { 'Auto-Submitted': 'auto-generated' },
      });
    } catch (err) {
      const { command, responseCode = 0 } = err as { command?: string; responseCode?: number };
      // RFC 5321 §4.2.2: these name the mailbox. Others, such as a refused login, the operator can mend.
      if (command !== 'RCPT TO' || ![501, 550, 551, 553].includes(responseCode)) throw err;
      this.logger.warn({ err }, 'The mail server refused a recipient');
    }
  }

  private connect(): Promise<Transporter> {
    // Given a URL, nodemailer takes its options from the query alone.
    const url = new URL(this.config.smtpUrl ?? '');
    for (const [name, value] of Object.entries(TIMEOUTS))
      if (!url.searchParams.has(name)) url.searchParams.set(name, value);
    return (this.transport ??= import('nodemailer').then(({ createTransport }) => createTransport(url.href)));
  }
}
