// The baseline: verify's answer from one HMAC and one prepared query, with no framework, routing or key lookup.
import { createHmac, createSecretKey, timingSafeEqual } from 'node:crypto';
import { createServer } from 'node:http';
import pg from 'pg';

const { DATABASE_URL, SECRET_KEY, HOST, PORT } = process.env;
const key = createSecretKey(SECRET_KEY, 'utf8');
const pool = new pg.Pool({ connectionString: DATABASE_URL, max: 10, idleTimeoutMillis: 0 });

const READ_SESSION = `
  SELECT u.email, u.name, u.avatar_url, s.logged_in_at, s.last_activity_at, s.revoked_at, s.revoked_reason,
         s.expires_at > now() AS live
  FROM sessions s JOIN users u ON u.instance_id = s.instance_id AND u.id = s.user_id
  WHERE s.instance_id = $1 AND s.id = $2`;

function readClaims(token) {
  const [header, payload, signature] = token.split('.');
  const expected = createHmac('sha256', key).update(`${header}.${payload}`).digest();
  if (!timingSafeEqual(expected, Buffer.from(signature, 'base64url'))) throw new Error('Invalid signature');
  const claims = JSON.parse(Buffer.from(payload, 'base64url').toString());
  if (claims.exp * 1000 <= Date.now()) throw new Error('Token expired');
  return claims;
}

async function verify(body) {
  const { sub, provider, instance_id, session_id } = readClaims(JSON.parse(body).token);
  const values = [instance_id, session_id.slice('clk_session_'.length)];
  const [row] = (await pool.query({ name: 'read_session', text: READ_SESSION, values })).rows;
  const session = {
    status: row.revoked_at ? 'revoked' : row.live ? 'active' : 'expired',
    session_id,
    reason: row.revoked_reason,
    revoked_at: row.revoked_at,
    logged_in_at: row.logged_in_at,
    last_activity_at: row.last_activity_at,
  };
  const data = {
    valid: true,
    email: row.email,
    name: row.name,
    avatar_url: row.avatar_url,
    provider,
    session,
  };
  return { id: sub, resource: 'token', valid: true, data };
}

function send(response, status, answer) {
  const text = JSON.stringify(answer);
  response.writeHead(status, {
    'content-type': 'application/json',
    'content-length': Buffer.byteLength(text),
  });
  response.end(text);
}

createServer((request, response) => {
  let body = '';
  request.on('data', (chunk) => (body += chunk));
  request.on('end', () =>
    verify(body).then(
      (answer) => send(response, 200, answer),
      (error) => send(response, 401, { valid: false, error: error.message }),
    ),
  );
}).listen(Number(PORT), HOST, () => console.log('The bare server is ready'));
