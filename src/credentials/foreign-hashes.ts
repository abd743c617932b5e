import bcrypt from 'bcrypt';
import { InvalidInput } from '../validation/public-error.js';

export interface PasswordHash {
  /** `clowk`, or the scheme of the system that the hash came from. */
  scheme: string;
  hash: string;
}

/** About a second. Each step above it doubles that, for every attempt by anyone. */
const MAX_BCRYPT_COST = 14;

export function parseForeignHash(hash: string): PasswordHash {
  const cost = Number(/^\$2[aby]\$(\d\d)\$[./A-Za-z0-9]{53}$/.exec(hash)?.[1]);
  if (cost >= 4 && cost <= MAX_BCRYPT_COST) return { scheme: 'bcrypt', hash };
  throw new InvalidInput('password_hash', `must be a bcrypt hash of cost 4 to ${MAX_BCRYPT_COST}`);
}

/** As its own system would check it: unnormalised, and cut at 72 bytes. */
export function matchesForeignHash(password: string, { hash }: PasswordHash): Promise<boolean> {
  return bcrypt.compare(password, hash.replace(/^\$2[ay]/, '$2b'));
}
