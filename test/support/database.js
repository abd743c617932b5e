import { randomBytes } from 'node:crypto';
import pg from 'pg';

export async function query(url, text, values) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** An empty database in this run's PostgreSQL, dropped when the run ends. */
export async function createDatabase() {
  const url = new URL(process.env.CLOWK_TEST_POSTGRES);
  const name = `${process.env.CLOWK_TEST_RUN}_${randomBytes(4).toString('hex')}`;
  await query(url.href, `CREATE DATABASE ${name} ENCODING 'UTF8' TEMPLATE template0`);
  url.pathname = name;
  return url.href;
}

export async function dropDatabases() {
  const url = process.env.CLOWK_TEST_POSTGRES;
  const ours = 'SELECT datname FROM pg_database WHERE starts_with(datname, $1)';
  for (const { datname } of await query(url, ours, [process.env.CLOWK_TEST_RUN])) {
    await query(url, `DROP DATABASE ${datname} WITH (FORCE)`);
  }
}
