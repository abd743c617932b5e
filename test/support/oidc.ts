import * as client from 'openid-client';
import { fetch } from 'undici';
import { loopback } from './http.js';
import { CALLBACK, newPerson } from './tenant.js';
import { Visitor } from './visitor.js';

/** A stock client's configuration, from the issuer URL alone. By default it is the instance's own two keys. */
export async function discover(
  tenant,
  id = tenant.publishableKey,
  auth = client.ClientSecretBasic(tenant.secretKey),
  metadata = {},
) {
  const options = {
    execute: [client.allowInsecureRequests],
    [client.customFetch]: (url, init) => fetch(url, { ...init, dispatcher: loopback }),
  };
  return client.discovery(new URL(tenant.url), id, metadata, auth, options);
}

/** Opens an authorization request, and returns the page that it stops at with what the client must later check. */
export async function authorize(config, params = {}, visitor = new Visitor()) {
  const checks = { pkceCodeVerifier: client.randomPKCECodeVerifier(), expectedState: client.randomState() };
  const url = client.buildAuthorizationUrl(config, {
    redirect_uri: CALLBACK,
    scope: 'openid profile email',
    state: checks.expectedState,
    code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: 'S256',
    ...params,
  });
  const page = await visitor.open(url.href);
  const redeem = (end = page, more = {}, body = undefined) =>
    client.authorizationCodeGrant(config, new URL(end.location), { ...checks, ...more }, body);
  return { page, checks, redeem };
}

/** From a hosted sign-in page, through the fake Google. */
export async function throughGoogle(page, person = newPerson()) {
  const { location } = page.location ? page : await page.click('Google');
  return page.visitor.open(
    (await page.visitor.send(`${location}&script=${encodeURIComponent(JSON.stringify(person))}`)).location,
  );
}
