import { Injectable } from '@nestjs/common';
import { toText } from './letter.js';
import type { Mail } from './smtp-sender.js';

/** Where mail goes on a localhost server that has no `SMTP_URL`. */
@Injectable()
export class LocalMailbox {
  deliver({ to, letter }: Mail): Promise<void> {
    const body = toText(letter).trimEnd().replace(/^/gm, '│ ');
    console.log(`\n┌ Mail to ${to} (not sent: SMTP_URL is unset)\n│ ${letter.subject}\n│\n${body}\n└\n`);
    return Promise.resolve();
  }
}
