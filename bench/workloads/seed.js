// Addresses and names are spread like digests, since a shared stem would make every trigram match every row.
export const SEED_USERS = `
  INSERT INTO users (instance_id, id, email, name, email_verified_at, created_at, updated_at)
  SELECT instance_id, gen_random_uuid(), left(word, 12) || '@example.com', 'User ' || right(word, 8), at, at, at
  FROM unnest($1::text[]) instance_id, generate_series(1, $2::int) n,
    LATERAL (SELECT md5(instance_id || n) AS word, now() - n * interval '1 minute' AS at) made`;

export const SEED_SESSIONS = `
  INSERT INTO sessions (instance_id, id, user_id, provider, cookie_digest, browser_digest, ip_address, user_agent,
                        logged_in_at, last_signin_at, last_activity_at, expires_at)
  SELECT instance_id, gen_random_uuid(), id, 'password', rpad(md5(email), 43, 'c'), rpad(md5(email), 43, 'b'),
         '127.0.0.1', 'Mozilla/5.0 (X11; Linux x86_64) Firefox/140.0', at, at, now(), at + interval '30 days'
  FROM users, LATERAL (SELECT now() - (now() - created_at) / 1000 AS at) made`;

export const SEED_IDENTITIES = `
  INSERT INTO identities (instance_id, issuer, subject, provider, user_id, email)
  SELECT instance_id, 'google', left(email, 12), 'google', id, email FROM users`;

const SAMPLE = `
  SELECT u.instance_id, u.id AS sub, u.email, u.name, left(u.email, 12) AS subject, u.created_at,
         'clk_session_' || s.id AS session_id
  FROM unnest($1::text[]) wanted,
    LATERAL (SELECT * FROM users WHERE instance_id = wanted ORDER BY id LIMIT $2) u,
    LATERAL (SELECT id FROM sessions WHERE instance_id = wanted AND user_id = u.id LIMIT 1) s
  ORDER BY random()`;

/** `count` users, each with a Google identity and one live session. */
export async function seedPeople({ database, instance }, count) {
  await database.query(SEED_USERS, [[instance.id], count]);
  await database.query(SEED_SESSIONS);
  await database.query(SEED_IDENTITIES);
  await database.query('VACUUM ANALYZE users, sessions, identities');
  return samplePeople(database, [instance], count);
}

/** `each` people of every instance, in an order unrelated to their place on disk. */
export async function samplePeople(database, instances, each) {
  const byId = new Map(instances.map((instance) => [instance.id, instance]));
  const rows = await database.query(SAMPLE, [[...byId.keys()], each]);
  return rows.map((row) => ({ ...row, instance: byId.get(row.instance_id) }));
}
