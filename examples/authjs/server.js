import { ExpressAuth, getSession } from '@auth/express';
import express from 'express';

const PORT = Number(process.env.PORT ?? 4000);

const auth = {
  trustHost: true,
  providers: [
    {
      id: 'clowk',
      name: 'Clowk',
      type: 'oidc',
      issuer: process.env.CLOWK_INSTANCE_URL ?? 'http://localhost:3000',
      clientId: process.env.CLOWK_PUBLISHABLE_KEY,
      clientSecret: process.env.CLOWK_SECRET_KEY,
    },
  ],
};

const app = express();
app.use('/auth', ExpressAuth(auth));

app.get('/', async (request, response) => {
  const session = await getSession(request, auth);
  if (session) response.type('text').send(`Signed in as ${session.user.email}`);
  else response.send('<a href="/auth/signin">Sign in</a>');
});

// The redirect URI for invitations. Their token could be anyone's, so it only names the organization for a new sign-in.
app.get('/invited', (request, response) => {
  const organization = organizationOf(request.query.token);
  const query = new URLSearchParams(organization ? { organization } : {});
  // Auth.js starts a sign-in on a POST with its CSRF token, and passes the query on to Clowk.
  response.set('Referrer-Policy', 'strict-origin').send(`<!doctype html><title>Signing in</title>
    <form method="post" action="/auth/signin/clowk?${query}">
      <input type="hidden" name="csrfToken"><input type="hidden" name="callbackUrl" value="/">
    </form>
    <noscript><a href="/auth/signin?callbackUrl=/">Sign in</a></noscript>
    <script type="module">
      const [form] = document.forms;
      form.csrfToken.value = (await (await fetch('/auth/csrf')).json()).csrfToken;
      history.replaceState(null, '', '/');
      form.submit();
    </script>`);
});

function organizationOf(token) {
  try {
    return JSON.parse(Buffer.from(token.split('.')[1], 'base64url')).org_id;
  } catch {
    return null;
  }
}

app.listen(PORT, '127.0.0.1', () => console.log(`Open http://localhost:${PORT}`));
