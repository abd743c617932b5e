import { randomUUID } from 'node:crypto';
import express from 'express';
import { hostedPage, userOf } from './clowk.js';

const PORT = Number(process.env.PORT ?? 4000);
const APP_URL = process.env.APP_URL ?? `http://localhost:${PORT}`;
const CALLBACK_URL = `${APP_URL}/callback`;
const COOKIE = { httpOnly: true, sameSite: 'lax', secure: APP_URL.startsWith('https:') };

const app = express();

// Asking Clowk on every request makes a revocation count at once.
app.get('/', async (request, response) => {
  const user = await userOf(cookie(request, 'app_token'));
  const body = user
    ? `<p>Signed in as ${escapeHtml(user.email)}</p>
       ${organizationLinks(user.organization)}
       <form method="post" action="/sign-out"><button>Sign out</button></form>`
    : '<a href="/sign-in">Sign in</a>';
  response.set('Cache-Control', 'no-store').send(page(body));
});

app.get('/billing', requirePermission('billing:read'), (request, response) => {
  // A permission holds in one organization, so look your records up by this one's `id`, never by one from the URL.
  const { organization } = response.locals.user;
  response.send(page(`<p>Billing for ${escapeHtml(organization.slug)}</p><a href="/">Back</a>`));
});

app.get('/sign-in', (request, response) => startSignIn(response, '/sign-in'));
app.get('/switch-organization', (request, response) => startSignIn(response, '/choose-organization'));

app.get('/callback', async (request, response) => {
  const { state, token } = request.query;
  const user = typeof token === 'string' ? await userOf(token) : null;
  // An accepted invitation arrives with no state. Its token could be anyone's, so it only names the organization.
  if (!state) return startSignIn(response, '/sign-in', user?.organization?.id);
  // Without this check, a link could sign a visitor in to somebody else's account.
  if (state !== cookie(request, 'app_state') || !user) {
    return response.status(400).send(page('<p>Sign-in failed.</p><a href="/sign-in">Try again</a>'));
  }
  // The redirect takes the token out of the address bar.
  response.clearCookie('app_state', COOKIE).cookie('app_token', token, COOKIE).redirect('/');
});

app.post('/sign-out', (request, response) => {
  if (request.get('Origin') !== new URL(APP_URL).origin) return response.sendStatus(403);
  response.clearCookie('app_token', COOKIE);
  response.redirect(303, hostedPage('/sign-out', { redirect_uri: `${APP_URL}/` }));
});

app.listen(PORT, '127.0.0.1', (error) => {
  if (error) throw error;
  console.log(`Open ${APP_URL}`);
});

/** Clowk brings the state back, so this sign-in cannot lead to another. */
function startSignIn(response, path, organization) {
  const state = randomUUID();
  const params = { redirect_uri: CALLBACK_URL, state, ...(organization && { organization }) };
  response.cookie('app_state', state, COOKIE).redirect(hostedPage(path, params));
}

/** Reads the permissions from Clowk's answer. Those inside the token are as old as the token. */
function requirePermission(permission) {
  return async (request, response, next) => {
    response.set('Cache-Control', 'no-store');
    const user = await userOf(cookie(request, 'app_token'));
    if (!user) return response.redirect('/sign-in');
    if (!user.organization?.permissions.includes(permission)) {
      return response
        .status(403)
        .send(page(`<p>You need the permission ${permission}.</p><a href="/">Back</a>`));
    }
    response.locals.user = user;
    next();
  };
}

function organizationLinks(organization) {
  if (!organization) return '';
  const change = '<a href="/switch-organization">Switch organization</a>';
  if (organization.status !== 'active')
    return `<p>You are no longer a member of this organization.</p><p>${change}</p>`;
  // Invitations that are sent from that page end at this redirect URI.
  const manage = hostedPage('/organization', { organization: organization.id, redirect_uri: CALLBACK_URL });
  return `<p>Organization: ${escapeHtml(organization.slug)}</p>
    <p><a href="/billing">Billing</a> · <a href="${escapeHtml(manage)}">Manage organization</a> · ${change}</p>`;
}

function cookie(request, name) {
  const pairs = (request.get('Cookie') ?? '').split('; ');
  return pairs.find((pair) => pair.startsWith(`${name}=`))?.slice(name.length + 1);
}

function escapeHtml(text) {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function page(body) {
  return `<!doctype html><html lang="en"><title>Express example</title><h1>Express example</h1>${body}</html>`;
}
