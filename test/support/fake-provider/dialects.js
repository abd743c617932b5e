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
};
