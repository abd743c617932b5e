import type { DashboardVisit } from '../visit/dashboard-visit.js';

/** The claims page, with the preview of this user's token. */
export function previewPath(dashboard: DashboardVisit, email: string, organization = ''): string {
  return `${claimsPath(dashboard, { email, organization })}#preview`;
}

/** The claims page. It keeps the preview that is being shown, so that each edit shows its effect. */
export function claimsPath(dashboard: DashboardVisit, params: Record<string, string> = {}): string {
  const { visit } = dashboard;
  const all = { email: visit.query('email'), organization: visit.query('organization'), ...params };
  const query = new URLSearchParams(Object.entries(all).filter(([, value]) => value !== '')).toString();
  return dashboard.instancePath(query === '' ? '/claims' : `/claims?${query}`);
}
