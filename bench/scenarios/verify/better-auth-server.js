import { createServer } from 'node:http';
import { betterAuth } from 'better-auth';
import { getMigrations } from 'better-auth/db/migration';
import { toNodeHandler } from 'better-auth/node';
import pg from 'pg';

const { DATABASE_URL, SECRET, HOST, PORT } = process.env;
const options = {
  baseURL: `http://localhost:${PORT}`,
  secret: SECRET,
  database: new pg.Pool({ connectionString: DATABASE_URL, max: 10, idleTimeoutMillis: 0 }),
  // Without the cache, a revocation shows in the very next answer, as it does in Clowk's.
  session: { cookieCache: { enabled: false } },
  // Its faster setting: the session and the user come from one query instead of two.
  advanced: { database: { joins: true } },
  rateLimit: { enabled: false },
  telemetry: { enabled: false },
};

await (await getMigrations(options)).runMigrations();
createServer(toNodeHandler(betterAuth(options))).listen(Number(PORT), HOST, () =>
  console.log('Better Auth is ready'),
);
