import { locationOf } from '../harness/client.js';

/** The test suite's strict stand-in for Google, as a process of its own. Gives its `url` and Clowk's `env` for it. */
export async function startProvider(stage) {
  const { output } = await stage.startServer({ script: new URL('provider-server.js', import.meta.url) });
  return JSON.parse(output.split('\n')[0]);
}

/** Consents as this person, and returns the callback that the provider sends the browser to. */
export async function approve(browser, authorizationUrl, { subject, email, name }) {
  const script = encodeURIComponent(JSON.stringify({ id: subject, email, name }));
  return locationOf(await browser(`${authorizationUrl}&script=${script}`));
}
