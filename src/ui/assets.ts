import { hash } from 'node:crypto';
import { readFileSync, readdirSync } from 'node:fs';
import { extname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { packagePath } from '../config/package-root.js';

export interface Asset {
  type: string;
  version: string;
  body: Buffer;
  gzipped: Buffer;
}

const TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};

const assets = new Map<string, Asset>();
for (const name of readdirSync(packagePath('assets'))) {
  const type = TYPES[extname(name)];
  if (type === undefined) continue;
  const body = readFileSync(packagePath(`assets/${name}`));
  assets.set(name, { type, version: hash('sha256', body).slice(0, 10), body, gzipped: gzipSync(body) });
}

export function findAsset(name: string): Asset | undefined {
  return assets.get(name);
}

export function assetUrl(name: string): string {
  return `/assets/${name}?v=${assets.get(name)?.version ?? ''}`;
}
