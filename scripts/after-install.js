// npm's `prepare` hook, the only one that can build a package installed from git.
import { existsSync } from 'node:fs';
import { join } from 'node:path';

import { build, ROOT } from './prepare.js';

// An install with `--omit=dev` has no compiler, and serves a build that was made elsewhere.
if (existsSync(join(ROOT, 'node_modules', '@nestjs', 'cli'))) build();
