import { accessToken, claimsOf, refresh, signIn, signOut, start } from './session.js';

const element = (id) => document.getElementById(id);

function render() {
  const claims = accessToken && claimsOf(accessToken);
  element('status').textContent = claims
    ? `Signed in as ${claims.email}. The access token expires at ${new Date(claims.exp * 1000).toLocaleTimeString()}.`
    : 'Signed out.';
  element('sign-in').hidden = Boolean(claims);
  element('refresh').hidden = element('sign-out').hidden = !claims;
}

async function perform(action) {
  element('problem').textContent = '';
  try {
    await action();
  } catch (error) {
    element('problem').textContent = error.message;
  }
  render();
}

element('sign-in').addEventListener('click', () => signIn());
element('refresh').addEventListener('click', () => perform(refresh));
element('sign-out').addEventListener('click', () => perform(signOut));
await perform(start);
