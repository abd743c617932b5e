import { appAddressAt, defaultAppAddress } from '#domain/instances/app-address.js';
import { pageUrl } from '#domain/instances/instance-hosts.js';
import type { Instance } from '#domain/instances/instance.js';
import { redirectProblem } from '#domain/instances/redirect-uri.js';
import {
  ASK_AGAIN,
  type Destination,
  findDestination,
  freshParams,
  pathWith,
  withoutOrganization,
} from '#flows/sign-in/destination.js';
import type { Link } from '#platform/ui/components/end-page.js';
import type { Messages } from '#platform/ui/messages/index.js';

/** Where a person is, and the language that they read. A `Visit` is one. */
export interface Place {
  instance: Instance;
  t: Messages;
}

/**
 * The link back to the app. `uri` may come from anyone, and counts only if the instance accepts it as a redirect URI.
 * An instance that has no app to name leads to the account page, which every instance has.
 */
export function backToApp({ instance, t }: Place, uri?: string): Link {
  const label = t.account.back(instance.displayName);
  if (instance.internal) return { href: `${instance.url}/dashboard`, label };
  const accepted = uri !== undefined && redirectProblem(uri, instance) === null;
  const href = accepted ? appAddressAt(uri) : defaultAppAddress(instance);
  // The playground stands in for an app, at the instance's own origin.
  if (href === undefined || href === instance.url)
    return { href: pageUrl(instance, '/account'), label: t.account.title };
  return { href, label };
}

/** The link to a new sign-in. There is none when no destination is given and the instance has no default one. */
export function signInAgain({ instance }: Place, label: string, destination?: Destination): Link[] {
  if (!destination && !findDestination(instance, {})) return [];
  return [
    { href: pageUrl(instance, pathWith('/sign-in', destination ? freshParams(destination) : {})), label },
  ];
}

/** The link to the organization picker, whichever organization the destination names. */
export function chooseAnotherOrganization({ instance, t }: Place, destination: Destination): Link {
  const path = pathWith('/choose-organization', withoutOrganization(freshParams(destination)));
  return { href: pageUrl(instance, path), label: t.chooseOrganization.another };
}

/** The link to a sign-in that neither Clowk nor a provider answers from the session that it has. */
export function useAnotherAccount({ instance, t }: Place, destination: Destination): Link {
  const path = pathWith('/sign-in', freshParams(destination), { prompt: 'login', ...ASK_AGAIN });
  return { href: pageUrl(instance, path), label: t.signIn.anotherAccount };
}
