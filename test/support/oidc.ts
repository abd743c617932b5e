import * as client from 'openid-client';
import { fetch } from 'undici';
import { http, loopback } from './http.js';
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

export const basic = (id, secret) => ({ authorization: `Basic ${btoa(`${id}:${secret}`)}` });
export const bearer = (token) => ({ authorization: `Bearer ${token}` });
export const paramsOf = (page) => Object.fromEntries(new URL(page.location).searchParams);

/** A request of the first-party client with no library in between, so that it may be wrong. Undefined omits. */
export function requestOf(tenant, params = {}) {
  const all = {
    client_id: tenant.publishableKey,
    redirect_uri: CALLBACK,
    response_type: 'code',
    scope: 'openid profile email',
    ...params,
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

export const authorizeUrl = (tenant, params = {}) =>
  `${tenant.url}/oauth/authorize?${new URLSearchParams(requestOf(tenant, params))}`;

export const postToken = (tenant, form, headers = basic(tenant.publishableKey, tenant.secretKey)) =>
  http(`${tenant.url}/oauth/token`, { form, headers });
export const redeemCode = (tenant, code, form = {}, headers = undefined) =>
  postToken(tenant, { grant_type: 'authorization_code', redirect_uri: CALLBACK, code, ...form }, headers);
export const refresh = (tenant, refresh_token) =>
  postToken(tenant, { grant_type: 'refresh_token', refresh_token });
export const userInfo = (tenant, token) => http(`${tenant.url}/api/v1/users`, { headers: bearer(token) });

/** A new user in a browser, who can be sent through the authorization endpoint again and again. */
export async function signedIn(tenant, person = newPerson()) {
  const { visitor, claims } = await tenant.signInWith('google', person);
  const ask = (params = {}) => visitor.open(authorizeUrl(tenant, params));
  const code = async (params = {}) => paramsOf(await ask(params)).code;
  const tokens = async (params = {}) => (await redeemCode(tenant, await code(params))).json;
  return { visitor, claims, person, ask, code, tokens };
}
