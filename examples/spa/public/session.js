import config from './config.js';

const STATE = 'clowk_state';
// In localStorage, so that every tab uses the newest one: an old refresh token, used again, ends the session.
const REFRESH_TOKEN = 'clowk_refresh_token';

/** What the app sends to its own API. It lives only in memory. */
export let accessToken = null;

export function signIn(organization) {
  const state = crypto.randomUUID();
  sessionStorage.setItem(STATE, state);
  const params = new URLSearchParams({ redirect_uri: `${location.origin}/`, state });
  if (organization) params.set('organization', organization);
  location.assign(`${config.instanceUrl}/sign-in?${params}`);
}

/** Call once on load. Finishes a sign-in if the page was reached by one, and otherwise resumes the session. */
export async function start() {
  const params = new URLSearchParams(location.search);
  if (!params.has('token')) return refresh();

  history.replaceState(null, '', location.pathname);
  // An accepted invitation arrives with no state. Its token could be anyone's, so it only names the organization.
  if (!params.get('state')) return signIn(claimsOf(params.get('token'))?.org_id);

  const expected = sessionStorage.getItem(STATE);
  sessionStorage.removeItem(STATE);
  // Without this check, a link could sign a visitor in to somebody else's account.
  if (params.get('state') !== expected) throw new Error('This sign-in did not start here.');
  keep(await call('exchange', { token: params.get('token') }));
}

export async function refresh() {
  const refreshToken = localStorage.getItem(REFRESH_TOKEN);
  if (!refreshToken) return forget();
  try {
    keep(await call('refresh', { refresh_token: refreshToken }));
  } catch (error) {
    // Only a refusal means that the session is over. After an outage, the same token may still work.
    if (error.status !== 401) throw error;
    forget();
  }
}

export async function signOut() {
  const refreshToken = localStorage.getItem(REFRESH_TOKEN);
  if (refreshToken) await call('revoke', { refresh_token: refreshToken });
  forget();
}

/** Verifies nothing, so it is only for display and hints. It returns null for a malformed token. */
export function claimsOf(token) {
  try {
    return JSON.parse(atob(token.split('.')[1].replaceAll('-', '+').replaceAll('_', '/')));
  } catch {
    return null;
  }
}

function keep(tokens) {
  accessToken = tokens.access_token;
  localStorage.setItem(REFRESH_TOKEN, tokens.refresh_token);
}

function forget() {
  accessToken = null;
  localStorage.removeItem(REFRESH_TOKEN);
}

async function call(action, body) {
  const response = await fetch(`${config.instanceUrl}/api/v1/sessions/${action}`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', 'X-Clowk-Publishable-Key': config.publishableKey },
    body: JSON.stringify(body),
  });
  const answer = await response.json();
  if (!response.ok) throw Object.assign(new Error(answer.error), { status: response.status });
  return answer;
}
