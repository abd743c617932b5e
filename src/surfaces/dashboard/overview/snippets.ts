import type { Instance } from '#domain/instances/instance.js';
import { verifyCommand } from '#domain/tokens/verify-command.js';

export interface Snippet {
  name: string;
  /** A whole file, whose first comment says everything else that it needs. */
  code: string;
  /** Says the same for a command, since not every shell accepts a pasted comment. */
  note?: string;
}

const NO_STATE_COMMENT = '// An accepted invitation has no state, so its token only names the organization.';

/** Returns minimal sign-in code for each framework. No snippet contains the secret key itself. */
export function snippetsFor(instance: Instance, apiOrigin: string): Snippet[] {
  return [
    { name: 'Rails', code: rails(instance, apiOrigin) },
    { name: 'Express', code: express(instance, apiOrigin) },
    { name: 'Next.js', code: nextjs(instance, apiOrigin) },
    { name: 'React', code: react(instance) },
    {
      name: 'curl',
      code: verifyCommand(apiOrigin, '$CLOWK_SECRET_KEY', 'TOKEN'),
      note: 'Set CLOWK_SECRET_KEY, and put the token from a sign-in in place of TOKEN.',
    },
  ];
}

function rails({ url, publishableKey, settings }: Instance, apiOrigin: string): string {
  const gem = settings.token_algorithm === 'RS256' ? `clowk --version '>= 0.5'` : 'clowk';
  return `# config/initializers/clowk.rb. Run \`bundle add ${gem}\`, and set CLOWK_SECRET_KEY.
# The redirect URI is /clowk/oauth/callback on your app. For invitations, register and use /clowk/sign_in.
Clowk.configure do |config|
  config.secret_key = ENV.fetch("CLOWK_SECRET_KEY")
  config.subdomain_url = "${url}"
  config.token_param = :"${settings.token_param}"
  config.api_base_url = "${apiOrigin}/api/v1" if config.respond_to?(:api_base_url=)
  # Sign-in fails in older versions if they are given this key.
  config.publishable_key = "${publishableKey}" if Gem::Version.new(Clowk::VERSION) >= Gem::Version.new("0.4.1")
end

# Leave this out if config/routes.rb mounts the engine.
Rails.application.routes.prepend { mount Clowk::Engine => "/clowk" }

# In a controller that needs a signed-in user, who is then \`current_clowk\`:
#   include Clowk::Authenticable
#   before_action :authenticate_clowk!`;
}

function express({ url, settings }: Instance, apiOrigin: string): string {
  return `// server.mjs. Run \`npm install express\`, set CLOWK_SECRET_KEY, and run \`node server.mjs\`.
// The redirect URI is /callback on your app. Behind a proxy, set Express's "trust proxy".
import { randomUUID } from 'node:crypto';
import express from 'express';

const app = express();
const cookieOptions = (req) => ({ httpOnly: true, sameSite: 'lax', secure: req.secure });

${serverHelpers(apiOrigin)}

function signIn(req, res, organization) {
  const state = randomUUID();
  const query = new URLSearchParams({ redirect_uri: \`\${req.protocol}://\${req.get('host')}/callback\`, state });
  if (organization) query.set('organization', organization);
  res.cookie('clowk_state', state, cookieOptions(req)).redirect('${url}/sign-in?' + query);
}

app.get('/login', (req, res) => signIn(req, res));

app.get('/callback', async (req, res) => {
  const [token, state] = [req.query['${settings.token_param}'], req.query.state];
  ${NO_STATE_COMMENT}
  if (!state) return signIn(req, res, (await userOf(token))?.organization?.id);
  if (state !== cookie(req.get('cookie'), 'clowk_state')) return res.sendStatus(400);
  if (!(await userOf(token))) return res.sendStatus(401);
  res.clearCookie('clowk_state').cookie('clowk_token', token, cookieOptions(req)).redirect('/');
});

app.get('/', async (req, res) => {
  const user = await userOf(cookie(req.get('cookie'), 'clowk_token'));
  if (!user) return res.send('<a href="/login">Sign in</a>');
  res.type('text').send('Signed in as ' + user.email);
});

const port = process.env.PORT ?? 4000;
app.listen(port, () => console.log('Open http://localhost:' + port));`;
}

function nextjs({ url, settings }: Instance, apiOrigin: string): string {
  return `// app/auth/route.js. Set CLOWK_SECRET_KEY, and sign people in with <a href="/auth">.
// The redirect URI is /auth on your app. Afterwards, the cookie clowk_token holds the token.
${serverHelpers(apiOrigin)}

export async function GET({ url, headers }) {
  const { protocol, host, searchParams } = new URL(url);
  const flags = '; Path=/; HttpOnly; SameSite=Lax' + (protocol === 'https:' ? '; Secure' : '');
  const redirect = (location, setCookie) =>
    new Response(null, { status: 302, headers: { location, 'set-cookie': setCookie + flags } });

  const [token, state] = [searchParams.get('${settings.token_param}'), searchParams.get('state')];
  if (!token || !state) {
    const origin = protocol + '//' + (headers.get('x-forwarded-host') ?? host);
    const query = new URLSearchParams({ redirect_uri: origin + '/auth', state: crypto.randomUUID() });
    ${NO_STATE_COMMENT}
    const organization = (await userOf(token))?.organization;
    if (organization) query.set('organization', organization.id);
    return redirect('${url}/sign-in?' + query, 'clowk_state=' + query.get('state'));
  }
  if (state !== cookie(headers.get('cookie'), 'clowk_state')) return new Response(null, { status: 400 });
  if (!(await userOf(token))) return new Response(null, { status: 401 });
  const response = redirect('/', 'clowk_token=' + token);
  response.headers.append('set-cookie', 'clowk_state=; Max-Age=0' + flags);
  return response;
}`;
}

function serverHelpers(apiOrigin: string): string {
  return `const cookie = (header, name) => new URLSearchParams(header?.replaceAll('; ', '&')).get(name);

// Returns the token's user while their session is active, and otherwise null.
async function userOf(token) {
  if (!token) return null;
  const answer = await fetch('${apiOrigin}/api/v1/tokens/verify', {
    method: 'POST',
    headers: { 'X-Clowk-Secret-Key': process.env.CLOWK_SECRET_KEY ?? '', 'Content-Type': 'application/json' },
    body: JSON.stringify({ token }),
  });
  const { id, data, error } = await answer.json();
  if (error) console.warn('Clowk says: ' + error);
  return data?.session.status === 'active' ? { id, ...data } : null;
}`;
}

function react({ url, publishableKey, settings }: Instance): string {
  return `// src/App.jsx. It needs only React. The redirect URI is / on your app.
import { useEffect, useState } from 'react';

export function signIn(organization) {
  const state = (sessionStorage.clowk_state = crypto.randomUUID());
  const query = new URLSearchParams({ redirect_uri: location.origin + '/', state });
  if (organization) query.set('organization', organization);
  location.href = '${url}/sign-in?' + query;
}

function organizationOf(token) {
  try {
    return JSON.parse(atob(token.split('.')[1].replaceAll('-', '+').replaceAll('_', '/'))).org_id;
  } catch {
    return null;
  }
}

async function requestTokens(action, body) {
  const answer = await fetch('${url}/api/v1/sessions/' + action, {
    method: 'POST',
    headers: { 'X-Clowk-Publishable-Key': '${publishableKey}', 'Content-Type': 'application/json' },
    body: JSON.stringify(body),
  });
  if (answer.status === 401) localStorage.removeItem('clowk_refresh_token');
  if (!answer.ok) return null;
  const tokens = await answer.json();
  localStorage.clowk_refresh_token = tokens.refresh_token;
  return tokens;
}

// Finishes a sign-in that this tab began, or else resumes the stored session.
async function loadTokens() {
  const query = new URLSearchParams(location.search);
  const token = query.get('${settings.token_param}');
  if (token) history.replaceState(null, '', location.pathname);
  ${NO_STATE_COMMENT}
  if (token && !query.get('state')) return signIn(organizationOf(token));
  if (token && query.get('state') === sessionStorage.clowk_state) {
    sessionStorage.removeItem('clowk_state');
    return requestTokens('exchange', { token });
  }
  const refresh_token = localStorage.clowk_refresh_token;
  return refresh_token ? requestTokens('refresh', { refresh_token }) : null;
}

let loading;

// Send access_token to your API. It lasts for expires_in seconds; then refresh again.
export function useTokens() {
  const [tokens, setTokens] = useState(null);
  useEffect(() => {
    (loading ??= loadTokens()).then(setTokens);
  }, []);
  return tokens;
}

export default function App() {
  return useTokens() ? <p>Signed in.</p> : <button onClick={() => signIn()}>Sign in</button>;
}`;
}
