import { en } from './en.js';
import type { Messages } from './index.js';

/** By language tag. */
export const CATALOGUES: Record<string, Messages> = { en };
