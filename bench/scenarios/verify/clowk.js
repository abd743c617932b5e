import { createHmac, randomBytes } from 'node:crypto';
import { inTurn } from '../../harness/load.js';
import { encodeRequest } from '../../harness/wire.js';

const SEED_USERS = `
  INSERT INTO users (instance_id, id, email, name, email_verified_at)
  SELECT $1, gen_random_uuid(), 'user' || n || '@example.com', 'User ' || n, now()
  FROM generate_series(1, $2::int) n`;

const SEED_SESSIONS = `
  INSERT INTO sessions (instance_id, id, user_id, provider, cookie_digest, browser_digest, ip_address,
                        logged_in_at, last_signin_at, last_activity_at, expires_at)
  SELECT instance_id, gen_random_uuid(), id, 'password', md5(random()::text), md5(random()::text), '127.0.0.1',
         now(), now(), now(), now() + interval '30 days'
  FROM users WHERE instance_id = $1`;

const SHUFFLED = `
  SELECT u.id AS sub, u.email, u.name, 'clk_session_' || s.id AS session_id
  FROM sessions s JOIN users u ON u.instance_id = s.instance_id AND u.id = s.user_id
  WHERE s.instance_id = $1 ORDER BY random()`;

/** One live session for each of `count` users, in an order unrelated to their place on disk. */
export async function seedSessions({ database, instance }, count) {
  await database.query(SEED_USERS, [instance.id, count]);
  await database.query(SEED_SESSIONS, [instance.id]);
  await database.query('VACUUM ANALYZE');
  const rows = await database.query(SHUFFLED, [instance.id]);
  return rows.map((row) => ({ ...row, token: signToken(instance, row) }));
}

export function verifyContender(name, port, secretKey, sessions) {
  const exchanges = sessions.map((session) => ({
    request: encodeRequest({
      method: 'POST',
      path: '/api/v1/tokens/verify',
      headers: {
        host: `localhost:${port}`,
        'content-type': 'application/json',
        'x-clowk-secret-key': secretKey,
      },
      body: JSON.stringify({ token: session.token }),
    }),
    accepts(body) {
      const { id, data } = JSON.parse(body);
      return (
        id === session.sub &&
        data.email === session.email &&
        data.session.session_id === session.session_id &&
        data.session.status === 'active'
      );
    },
  }));
  return { name, port, next: inTurn(exchanges) };
}

/** With every claim of a real sign-in token, since its size is part of the cost. */
function signToken(instance, subject) {
  const iat = Math.floor(Date.now() / 1000);
  const claims = {
    iss: 'clowk',
    iat,
    exp: iat + 3600,
    jti: randomBytes(12).toString('base64url'),
    ...subject,
    avatar_url: null,
    provider: 'email',
    instance_id: instance.id,
    app_id: instance.app_id,
    email_verified: true,
  };
  const signed = [{ alg: 'HS256', typ: 'JWT' }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  return `${signed}.${createHmac('sha256', instance.secret_key).update(signed).digest('base64url')}`;
}
