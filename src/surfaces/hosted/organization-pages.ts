import { OrganizationRefused, type RefusalReason } from '#domain/organizations/refusals.js';
import type { SignedIn } from '#domain/sessions/session.js';
import type { SessionFlow } from '#flows/sign-in/session-flow.js';
import { notFound } from '#platform/http/page-error.js';
import { pathOf } from '#platform/http/request-values.js';
import { type FormState, afterRefusal, backToSignIn } from '#surfaces/pages/form-state.js';
import type { Visit } from '#surfaces/pages/visit.js';

/**
 * Answers a request for a page that needs organizations to be on, and a session. Someone without one signs in, and goes
 * on to the destination unless the page `comesBack`.
 */
export async function whileSignedIn(
  visit: Visit,
  sessions: SessionFlow,
  respond: (current: SignedIn) => Promise<string> | string,
  { comesBack = false } = {},
): Promise<string> {
  if (visit.instance.settings.organizations === 'off') throw notFound();
  const isPost = visit.request.method === 'POST';
  const current = await sessions.use(visit.instance, visit.sessionCookie);
  if (!current && isPost) return backToSignIn(visit, 'session_ended');
  if (!current)
    return visit.redirect(
      comesBack ? visit.linkBackTo('/sign-in', visit.link(pathOf(visit.request))) : visit.link('/sign-in'),
    );
  // Another tab has switched accounts since this page named one.
  if (isPost && current.user.id !== visit.field('user'))
    return visit.redirect(visit.link('/choose-organization'));
  return respond(current);
}

/** The page's state after the user could not join an organization. An error that it cannot explain is thrown on. */
export function afterRefusedJoin(visit: Visit, error: unknown): FormState {
  if (!(error instanceof OrganizationRefused)) return afterRefusal(visit, error);
  const texts: Partial<Record<RefusalReason, string>> = visit.t.chooseOrganization.refusals;
  const notice = texts[error.reason];
  if (notice === undefined) throw error;
  return { notice, status: error.status };
}
