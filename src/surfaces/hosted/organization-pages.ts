import { OrganizationRefused, type RefusalReason } from '#domain/organizations/refusals.js';
import type { SignedIn } from '#domain/sessions/session.js';
import type { SessionFlow } from '#flows/sign-in/session-flow.js';
import { notFound } from '#platform/http/page-error.js';
import { type FormState, afterRefusal, backToSignIn } from '#surfaces/pages/form-state.js';
import type { Visit } from '#surfaces/pages/visit.js';

/** Answers a request for the picker or the create page. Both need organizations to be on, and a session. */
export async function whileSignedIn(
  visit: Visit,
  sessions: SessionFlow,
  respond: (current: SignedIn) => Promise<string> | string,
): Promise<string> {
  if (visit.instance.settings.organizations === 'off') throw notFound();
  const isPost = visit.request.method === 'POST';
  const current = await sessions.use(visit.instance, visit.sessionCookie);
  if (!current) return isPost ? backToSignIn(visit, 'session_ended') : visit.redirect(visit.link('/sign-in'));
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
