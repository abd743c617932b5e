import type { Instance } from '#domain/instances/instance.js';
import { PageError, type PageErrorCode } from '#platform/http/page-error.js';
import type { Link } from '#platform/ui/components/end-page.js';
import type { DestinationParams } from './destination.js';

/** What is known of a sign-in, when the request's own host and query do not say it. */
export interface SignInTrail {
  instance?: Instance;
  destination?: DestinationParams;
  /** The link to an OpenID Connect client, already checked against what the tenant registered. */
  app?: Link;
}

/** A sign-in that cannot go on. Its error page follows the trail back to the right app. */
export class BrokenSignIn extends PageError {
  constructor(
    code: PageErrorCode,
    text: PageError['text'],
    readonly trail: SignInTrail,
    status = 400,
  ) {
    super(status, code, text);
  }
}

/** In-app browsers often hand a sign-in to another browser halfway through. */
export function otherBrowser(trail: SignInTrail = {}): BrokenSignIn {
  const destination = trail.destination && withoutSecrets(trail.destination);
  return new BrokenSignIn('other_browser', (errors) => errors.otherBrowser, { ...trail, destination });
}

export function unknownState(trail: SignInTrail = {}): BrokenSignIn {
  return new BrokenSignIn('unknown_state', (errors) => errors.unknownState, trail);
}

/** An organization that does not exist gets the same page, so that it does not tell which ones do. */
export function notAMember(destination: DestinationParams): BrokenSignIn {
  return new BrokenSignIn('not_a_member', (errors) => errors.notAMember, { destination }, 403);
}

/** The app's `state` belongs to the first browser, as does the query of a page of Clowk's own, which may hold a key. */
function withoutSecrets(destination: DestinationParams): DestinationParams {
  const entries = Object.entries(destination).filter(([name]) => name !== 'state');
  return Object.fromEntries(
    entries.map(([name, value]) => [name, name === 'return_to' ? value.replace(/\?.*/, '') : value]),
  );
}
