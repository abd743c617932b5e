import { tooLong } from '#platform/http/request-limits.js';
import type { DashboardVisit } from '../visit/dashboard-visit.js';

/** Every link and form on the page repeats these values. */
const MAX_VALUE_LENGTH = 320;

/** Whose token to preview, and in which organization. Either may be empty. */
export function readPreviewQuery({ visit }: DashboardVisit): { email: string; organization: string } {
  const query = { email: visit.query('email'), organization: visit.query('organization') };
  for (const [name, value] of Object.entries(query))
    if (value.length > MAX_VALUE_LENGTH) throw tooLong(name, MAX_VALUE_LENGTH);
  return { email: query.email.trim(), organization: query.organization.trim() };
}

/** The claims page, with the preview of this user's token. */
export function previewPath(dashboard: DashboardVisit, email: string, organization = ''): string {
  return `${claimsPath(dashboard, { email, organization })}#preview`;
}

/** The claims page. It keeps the preview that is being shown, so that each edit shows its effect. */
export function claimsPath(dashboard: DashboardVisit, params: Record<string, string> = {}): string {
  const all = { ...readPreviewQuery(dashboard), ...params };
  const query = new URLSearchParams(Object.entries(all).filter(([, value]) => value !== '')).toString();
  return dashboard.instancePath(query === '' ? '/claims' : `/claims?${query}`);
}
