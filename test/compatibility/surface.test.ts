import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { SNAPSHOT, currentSurface } from './surface.js';

test('everything that the snapshot promises is still offered', async () => {
  const offered = new Set(await currentSurface());
  const promised = readFileSync(SNAPSHOT, 'utf8').trimEnd().split(/\r?\n/);
  expect(promised.filter((line) => !offered.has(line))).toEqual([]);
});
