import { createHmac, randomBytes } from 'node:crypto';
import { inTurn, requestContender } from '../harness/load.js';
import { encodeRequest } from '../harness/wire.js';

/** Each session carries its `instance`, and may carry an `organization`. */
export function verifyContender(name, server, sessions) {
  const exchanges = sessions.map((session) => ({
    request: encodeRequest({
      method: 'POST',
      path: '/api/v1/tokens/verify',
      headers: {
        host: `localhost:${server.port}`,
        'content-type': 'application/json',
        'x-clowk-secret-key': session.instance.secret_key,
      },
      body: JSON.stringify({ token: signToken(session) }),
    }),
    accepts(body) {
      const { id, data } = JSON.parse(body);
      return (
        id === session.sub &&
        data.email === session.email &&
        data.session.session_id === session.session_id &&
        data.session.status === 'active' &&
        data.organization?.id === session.organization?.id &&
        data.organization?.permissions.length === session.organization?.permissions.length
      );
    },
  }));
  return requestContender(name, server, inTurn(exchanges));
}

/** With every claim of a real sign-in token, since its size is part of the cost. */
export function signToken({ instance, sub, email, name, session_id, organization }) {
  const iat = Math.floor(Date.now() / 1000);
  const claims = {
    iss: 'clowk',
    iat,
    exp: iat + 3600,
    jti: `r${randomBytes(11).toString('base64url')}`,
    sub,
    email,
    name,
    session_id,
    avatar_url: null,
    provider: 'email',
    instance_id: instance.id,
    app_id: instance.app_id,
    email_verified: true,
    amr: ['pwd'],
    org_id: organization?.id,
    org_slug: organization?.slug,
    org_roles: organization?.roles,
    org_permissions: organization?.permissions,
  };
  const signed = [{ alg: 'HS256', typ: 'JWT' }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  return `${signed}.${createHmac('sha256', instance.secret_key).update(signed).digest('base64url')}`;
}
