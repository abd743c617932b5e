// Rewrites the snapshot: `npm run record:surface`. A line that this removes is a promise broken.
import { writeFileSync } from 'node:fs';
import { test } from '@jest/globals';
import { SNAPSHOT, currentSurface } from './surface.js';

test('record the public surface', async () => {
  writeFileSync(SNAPSHOT, `${(await currentSurface()).join('\n')}\n`);
});
