import { createServer } from 'node:http';
import { betterAuth } from 'better-auth';
import { getMigrations } from 'better-auth/db/migration';
import { toNodeHandler } from 'better-auth/node';
import { genericOAuth } from 'better-auth/plugins/generic-oauth';
import pg from 'pg';

const { DATABASE_URL, SECRET, PROVIDER_URL, HOST, PORT } = process.env;
// Its own Google provider has fixed URLs. This makes the same two calls that Clowk makes.
const google = {
  providerId: 'google',
  clientId: 'peer',
  clientSecret: 'peer-secret',
  authorizationUrl: `${PROVIDER_URL}/google/authorize`,
  tokenUrl: `${PROVIDER_URL}/google/token`,
  userInfoUrl: `${PROVIDER_URL}/google/userinfo`,
  scopes: ['openid', 'email', 'profile'],
  accountSubject: ({ profile }) => profile.sub,
};
const options = {
  baseURL: `http://localhost:${PORT}`,
  secret: SECRET,
  database: new pg.Pool({ connectionString: DATABASE_URL, max: 10, idleTimeoutMillis: 0 }),
  // Without the cache, a revocation shows in the very next answer, as it does in Clowk's.
  session: { cookieCache: { enabled: false } },
  // Its faster setting: the session and the user come from one query instead of two.
  advanced: { database: { joins: true } },
  plugins: PROVIDER_URL ? [genericOAuth({ config: [google] })] : [],
  // Clowk keeps no provider tokens with built-in credentials, so this is spared the write too.
  account: { updateAccountOnSignIn: false },
  rateLimit: { enabled: false },
  telemetry: { enabled: false },
};

await (await getMigrations(options)).runMigrations();
createServer(toNodeHandler(betterAuth(options))).listen(Number(PORT), HOST, () =>
  console.log('Better Auth is ready'),
);
