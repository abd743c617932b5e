import { generateKeyPairSync } from 'node:crypto';
import { jwtVerify } from 'jose';

const appleKeys = generateKeyPairSync('ec', { namedCurve: 'P-256' });

const oauthEnv = (prefix, base) => ({
  [`${prefix}_CLIENT_ID`]: `built-in-${prefix.toLowerCase()}`,
  [`${prefix}_CLIENT_SECRET`]: `built-in-${prefix.toLowerCase()}-secret`,
  [`${prefix}_AUTHORIZE_URL`]: `${base}/authorize`,
  [`${prefix}_TOKEN_URL`]: `${base}/token`,
  [`${prefix}_PROFILE_URL`]: `${base}/userinfo`,
});

/** How each provider spells a scripted person. */
export const DIALECTS = {
  google: {
    env: (base) => oauthEnv('GOOGLE', base),
    userinfo: ({ id, email, verified = true, name, avatar }) => ({
      sub: id,
      email,
      email_verified: verified,
      name,
      picture: avatar,
    }),
  },

  github: {
    env: (base) => ({ ...oauthEnv('GITHUB', base), GITHUB_EMAILS_URL: `${base}/emails` }),
    tokenErrorStatus: 200,
    tokenError: 'bad_refresh_token',
    userinfo: ({ id, name = null, avatar }) => ({
      id: Number(id),
      login: 'octo',
      name,
      email: null,
      avatar_url: avatar,
    }),
    // The primary address comes after `otherEmails` others, a hundred to a page.
    emails({ email, verified = true, otherEmails = 0 }, { query, response, base }) {
      const others = Array.from({ length: otherEmails }, (_, n) => ({
        email: `other${n}@example.com`,
        primary: false,
        verified: true,
      }));
      const all = email ? [...others, { email, primary: true, verified }] : others;
      const page = Number(query.get('page') ?? 1);
      if (all.length > page * 100)
        response.setHeader('link', `<${base}/emails?page=${page + 1}>; rel="next"`);
      return all.slice((page - 1) * 100, page * 100);
    },
  },

  twitter: {
    env: (base) => oauthEnv('TWITTER', base),
    tokenError: 'invalid_request',
    basicAuth: true,
    userinfo({ id, email, verified = true, name }, { query, params }) {
      const asked =
        params.scope.includes('users.email') && query.get('user.fields').includes('confirmed_email');
      if (!id) return { errors: [{ title: 'Not Found Error' }] };
      return {
        data: {
          id,
          name,
          username: 'handle',
          verified: true,
          confirmed_email: asked && verified ? email : undefined,
        },
      };
    },
  },

  apple: {
    env: (base) => ({
      ...oauthEnv('APPLE', base),
      APPLE_ISSUER: base,
      APPLE_JWKS_URL: `${base}/keys`,
      APPLE_TEAM_ID: 'TEAM',
      APPLE_KEY_ID: 'KEY',
      APPLE_PRIVATE_KEY: appleKeys.privateKey
        .export({ type: 'pkcs8', format: 'pem' })
        .replaceAll('\n', '\\n'),
    }),
    withoutPkce: true,
    async checkSecret(secret, clientId) {
      const expected = {
        algorithms: ['ES256'],
        issuer: 'TEAM',
        subject: clientId,
        audience: 'https://appleid.apple.com',
        maxTokenAge: '1h',
      };
      return (await jwtVerify(secret, appleKeys.publicKey, expected)).protectedHeader.kid === 'KEY';
    },
    answer: ({ name }) =>
      name && { user: JSON.stringify({ name: { firstName: name }, email: 'unsigned@example.com' }) },
    claims: ({ id, email, verified = true }) => ({ sub: id, email, email_verified: String(verified) }),
  },

  microsoft: {
    env: (base) => ({
      ...oauthEnv('MICROSOFT', base),
      MICROSOFT_ISSUER: `${base}/{tenantid}/v2.0`,
      MICROSOFT_JWKS_URL: `${base}/keys`,
    }),
    claims: ({ id, email, verified = true, name, tid = 'dir' }, base) => ({
      iss: `${base}/${tid}/v2.0`,
      sub: 'pairwise',
      tid,
      oid: id,
      email,
      name,
      email_verified: true,
      xms_edov: verified ? '1' : undefined,
    }),
  },

  oidc: {
    basicAuth: true,
    discovery: (base) => ({
      issuer: base,
      authorization_endpoint: `${base}/authorize`,
      token_endpoint: `${base}/token`,
      userinfo_endpoint: `${base}/userinfo`,
      jwks_uri: `${base}/keys`,
    }),
    claims: ({ id }) => ({ sub: id }),
    userinfo: (script) => DIALECTS.google.userinfo(script),
  },
};
