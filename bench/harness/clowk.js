import { randomBytes } from 'node:crypto';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { LOOPBACK } from './server-process.js';

/** The built server with its default settings, on an empty database, with one production instance. */
export async function startClowk(stage, { profileFolder }) {
  const database = await stage.createDatabase('clowk');
  const adminToken = randomBytes(24).toString('hex');
  const port = await stage.startServer({
    script: new URL('../../dist/main.js', import.meta.url),
    args: ['start'],
    nodeArgs: profileFolder ? ['--cpu-prof', `--cpu-prof-dir=${profileFolder}`] : [],
    env: {
      DATABASE_URL: database.url,
      CLOWK_MASTER_KEY: randomBytes(32).toString('hex'),
      CLOWK_ADMIN_TOKEN: adminToken,
    },
  });
  return { port, database, instance: await createInstance(port, adminToken) };
}

// Not fetch, which cannot set the Host header; and Node does not always resolve `app.localhost`.
async function createInstance(port, adminToken) {
  const headers = {
    host: `app.localhost:${port}`,
    authorization: `Bearer ${adminToken}`,
    'content-type': 'application/json',
  };
  const entry = { app: 'Bench', subdomain: 'bench', environment: 'production' };
  const response = await new Promise((resolve, reject) => {
    request({ host: LOOPBACK, port, method: 'POST', path: '/admin/v1/instances', headers }, resolve)
      .on('error', reject)
      .end(JSON.stringify({ ...entry, redirect_uris: ['https://app.example/callback'] }));
  });
  const answer = await json(response);
  if (response.statusCode !== 201) throw new Error(`Could not create an instance: ${answer.error}`);
  return { id: answer.id, ...answer.data };
}
