import { check, jsonOf, locationOf, newBrowser } from '../../harness/client.js';
import { journeyContender } from '../../harness/journeys.js';
import { inTurn } from '../../harness/load.js';
import { startBetterAuth } from '../../peers/better-auth.js';
import { approve } from '../../peers/provider.js';

const SEED = `
  WITH people AS (
    SELECT * FROM json_to_recordset($1) AS p (sub text, email text, name text, subject text)
  ), users AS (
    INSERT INTO "user" (id, email, name, "emailVerified", "createdAt", "updatedAt")
    SELECT sub, email, name, true, now(), now() FROM people
  )
  INSERT INTO account (id, "accountId", "providerId", "userId", "createdAt", "updatedAt")
  SELECT md5(sub), subject, 'google', sub, now(), now() FROM people`;

/** The same people, each linked to the provider already: two requests to Better Auth and one to the provider. */
export async function betterAuthContender(stage, provider, people) {
  const server = await startBetterAuth(stage, provider);
  const rows = people.map(({ sub, email, name, subject }) => ({ sub, email, name, subject }));
  await server.database.query(SEED, [JSON.stringify(rows)]);
  // Whether or not its own schema has one, it is not to lose for want of an index.
  await server.database.query('CREATE INDEX ON account ("accountId", "providerId")');
  await server.database.query('VACUUM ANALYZE "user", account');

  const next = inTurn(people);
  return journeyContender(server.name, server, async (client) => {
    const browser = newBrowser(client);
    const begun = await browser(`http://localhost:${server.port}/api/auth/sign-in/social`, {
      json: { provider: 'google', callbackURL: '/home', newUserCallbackURL: '/unknown-user' },
    });
    const ended = await browser(await approve(browser, jsonOf(begun).url, next()));
    check(ended, locationOf(ended) === '/home' && /better-auth\.session_token=[^;]/.test(ended.head));
  });
}
