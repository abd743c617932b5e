import { createHmac } from 'node:crypto';
import { startBetterAuth } from '../../peers/better-auth.js';
import { inTurn, requestContender } from '../../harness/load.js';
import { encodeRequest } from '../../harness/wire.js';

const SEED_USERS = `
  INSERT INTO "user" (id, email, name, "emailVerified", "createdAt", "updatedAt")
  SELECT md5(gen_random_uuid()::text), 'user' || n || '@example.com', 'User ' || n, true, now(), now()
  FROM generate_series(1, $1::int) n`;

// A full default lifetime lies ahead, so get-session has no expiry to extend and writes nothing.
const SEED_SESSIONS = `
  INSERT INTO session (id, token, "userId", "ipAddress", "expiresAt", "createdAt", "updatedAt")
  SELECT md5(gen_random_uuid()::text), md5(gen_random_uuid()::text), id, '127.0.0.1',
         now() + interval '7 days', now(), now()
  FROM "user"`;

const SHUFFLED = `
  SELECT s.id, s.token, s."userId", u.email FROM session s JOIN "user" u ON u.id = s."userId" ORDER BY random()`;

/** Better Auth on its own schema, with one live session for each of `count` users. */
export async function betterAuthContender(stage, count) {
  const server = await startBetterAuth(stage);
  const { name, database, secret, port } = server;
  await database.query(SEED_USERS, [count]);
  await database.query(SEED_SESSIONS);
  await database.query('VACUUM ANALYZE');

  const exchanges = (await database.query(SHUFFLED)).map((row) => ({
    request: encodeRequest({
      method: 'GET',
      path: '/api/auth/get-session',
      headers: { host: `localhost:${port}`, cookie: sessionCookie(row.token, secret) },
    }),
    accepts(body) {
      // An unknown session is answered with 200 and `null`.
      const { user, session } = JSON.parse(body) ?? {};
      return user?.id === row.userId && user.email === row.email && session.id === row.id;
    },
  }));
  return requestContender(`${name} get-session`, server, inTurn(exchanges));
}

function sessionCookie(token, secret) {
  const signature = createHmac('sha256', secret).update(token).digest('base64');
  return `better-auth.session_token=${encodeURIComponent(`${token}.${signature}`)}`;
}
