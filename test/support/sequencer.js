import { relative, sep } from 'node:path';
import Sequencer from '@jest/test-sequencer';
import { ROOT } from './server.js';

/** The files that take longest, longest first. One that started last would run alone while the other workers idle. */
const SLOW = [
  'cli/commands',
  'server/embedded',
  'surfaces/hosted/languages',
  'server/failover',
  'server/worst-shapes',
  'cli/backup',
  'server/faults',
  'compatibility/stored-exports',
  'server/hostile',
  'flows/transfer/surfaces',
  'surfaces/dashboard/access',
  'surfaces/dashboard/browser',
  'flows/transfer/memberships',
  'server/pgbouncer',
  'server/nodes',
  'domain/events/webhooks',
  'platform/mail/delivery',
  'platform/mail/dropped',
  'platform/mail/refusals',
  'platform/http/slow-uploads',
  'server/first-run',
  'surfaces/hosted/passkeys',
  'platform/config/settings',
  'server/workers',
  'server/accounts',
  'server/npm-start',
].map((name) => `test/${name}.test.ts`);

function rank({ path }) {
  const index = SLOW.indexOf(relative(ROOT, path).replaceAll(sep, '/'));
  return index === -1 ? SLOW.length : index;
}

/** Jest orders files by the times of its last run, which a fresh clone does not have. */
export default class SlowFirst extends Sequencer {
  async sort(tests) {
    return (await super.sort(tests)).toSorted((a, b) => rank(a) - rank(b));
  }
}
