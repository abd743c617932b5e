import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';

const { dependencies } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));

/** Better Auth on an empty database of its own. */
export async function startBetterAuth(stage, provider) {
  const database = await stage.createDatabase('better_auth');
  const secret = randomBytes(32).toString('base64');
  const server = await stage.startServer({
    script: new URL('better-auth-server.js', import.meta.url),
    env: { DATABASE_URL: database.url, SECRET: secret, PROVIDER_URL: provider?.url },
  });
  return { ...server, name: `Better Auth ${dependencies['better-auth']}`, database, secret };
}
