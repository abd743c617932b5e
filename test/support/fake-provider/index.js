import { createHash, randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { listen } from '../server.js';
import { DIALECTS } from './dialects.js';
import { FAULTS } from './faults.js';

/**
 * A strict stand-in for every provider: it checks client secrets, PKCE, the redirect URI and single use of codes.
 * A test scripts one sign-in by adding `script` to the authorization URL:
 * `{ id, email, verified, name, avatar, error, faults: { token, profile }, … }`.
 * The secret of a client is its id followed by `-secret`.
 */
export async function startFakeProvider() {
  const state = { codes: new Map(), tokens: new Map(), url: '' };
  const server = createServer({ maxHeaderSize: 256 * 1024 }, (request, response) => {
    handle(state, request, response).catch((error) =>
      response.writeHead(400).end(JSON.stringify({ error: error.message })),
    );
  });
  state.url = `http://127.0.0.1:${await listen(server)}`;
  const env = Object.entries(DIALECTS).map(([name, dialect]) => dialect.env(`${state.url}/${name}`));
  return {
    url: state.url,
    env: Object.assign({}, ...env),
    stop() {
      server.closeAllConnections();
      server.close();
    },
  };
}

async function handle(state, request, response) {
  const url = new URL(request.url, state.url);
  const [, name, endpoint] = url.pathname.split('/');
  const dialect = DIALECTS[name];
  const call = {
    ...state,
    dialect,
    base: `${state.url}/${name}`,
    request,
    response,
    query: url.searchParams,
  };
  if (endpoint === 'authorize') return authorize(call);
  if (endpoint === 'token') return token(call, new URLSearchParams(await text(request)));

  const grant = state.tokens.get(request.headers.authorization?.replace('Bearer ', ''));
  if (!grant || !request.headers['user-agent']) return response.writeHead(401).end('{}');
  const fault = grant.script.faults?.[endpoint === 'userinfo' ? 'profile' : endpoint];
  if (fault) return FAULTS[fault](response);
  return json(response, dialect[endpoint](grant.script, call), grant.script.trickle);
}

function authorize({ codes, query, response }) {
  const params = Object.fromEntries(query);
  const script = JSON.parse(params.script);
  require(params.response_type === 'code' && params.state.length <= 500, 'invalid_request');
  require(params.code_challenge_method === 'S256', 'pkce_required');
  const code = `code-${randomUUID()}`;
  codes.set(code, { script, params });
  const answer = {
    state: params.state,
    ...(script.error ? { error: script.error } : { code }),
    ...script.answer,
  };
  response.writeHead(302, { location: `${params.redirect_uri}?${new URLSearchParams(answer)}` }).end();
}

async function token(call, form) {
  const { codes, tokens, dialect, response } = call;
  const grant = codes.get(form.get('code'));
  codes.delete(form.get('code'));
  const challenge = createHash('sha256')
    .update(form.get('code_verifier') ?? '')
    .digest('base64url');
  const valid =
    grant &&
    form.get('client_id') === grant.params.client_id &&
    form.get('client_secret') === `${grant.params.client_id}-secret` &&
    form.get('redirect_uri') === grant.params.redirect_uri &&
    challenge === grant.params.code_challenge;
  if (!valid) return response.writeHead(dialect.tokenErrorStatus ?? 400).end('{"error":"invalid_grant"}');
  if (grant.script.faults?.token) return FAULTS[grant.script.faults.token](response);

  const accessToken = `access-${randomUUID()}`;
  tokens.set(accessToken, grant);
  return json(response, { access_token: accessToken, token_type: 'Bearer' });
}

/** `trickle` sends one byte at a time, which splits every multi-byte character. */
async function json(response, value, trickle) {
  response.setHeader('content-type', 'application/json');
  const bytes = Buffer.from(JSON.stringify(value));
  if (!trickle) return response.end(bytes);
  for (const byte of bytes) await new Promise((resolve) => response.write(Buffer.of(byte), resolve));
  return response.end();
}

function require(condition, error) {
  if (!condition) throw new Error(error);
}
