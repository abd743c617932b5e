import type { DashboardVisit } from '../visit/dashboard-visit.js';

export interface NavItem {
  label: string;
  href: string;
  /** The SVG path of its icon. */
  icon: string;
}

const PEOPLE =
  'M9 11a3.5 3.5 0 1 0 0-7 3.5 3.5 0 0 0 0 7m-6.5 9a6.5 6.5 0 0 1 13 0M16 4.3a3.5 3.5 0 0 1 0 6.4m2 3.8a6.5 6.5 0 0 1 3.5 5.5';
const KEY = 'M11 13a4.5 4.5 0 1 0-6.4 6.4A4.5 4.5 0 0 0 11 13m0 0 9-9m-4 4 3 3';
const SLIDERS = 'M4 7h9m4 0h3M4 17h3m4 0h9M13 4.5v5M11 14.5v5';
const LIST = 'M9 6h11M9 12h11M9 18h11M4.5 6v.1m0 5.9v.1m0 5.9v.1';
const BARS = 'M5 20V11m7 9V4m7 16v-6';
const LAYERS = 'm12 3 9 5-9 5-9-5zm-9 9 9 5 9-5M3 16l9 5 9-5';
const GRID = 'M4 4h6v6H4zm10 0h6v6h-6zM4 14h6v6H4zm10 0h6v6h-6z';

const INSTANCE_PAGES: [label: string, page: string, icon: string][] = [
  ['Overview', '', BARS],
  ['Users', '/users', PEOPLE],
  ['Organizations', '/organizations', 'M5 21V4h10v17m0-12h4v12M3 21h18M9 8h2m-2 4h2m-2 4h2'],
  ['Roles', '/roles', 'm12 3 8 3v6c0 4.5-3.5 7.5-8 9-4.5-1.5-8-4.5-8-9V6z'],
  ['Sessions', '/sessions', 'M3 5h18v11H3zm5 15h8m-4-4v4'],
  [
    'SSO Connections',
    '/connections',
    'M10 14a4.5 4.5 0 0 0 6.4 0l3-3A4.5 4.5 0 0 0 13 4.6l-1 1M14 10a4.5 4.5 0 0 0-6.4 0l-3 3a4.5 4.5 0 0 0 6.4 6.4l1-1',
  ],
  ['Redirect URIs', '/redirect-uris', 'M4 19v-5a5 5 0 0 1 5-5h11m-4-4 4 4-4 4'],
  ['OAuth clients', '/clients', GRID],
  ['Custom claims', '/claims', 'M9 4C5 4 8 12 3.5 12 8 12 5 20 9 20m6-16c4 0 1 8 5.5 8-4.5 0-1.5 8-5.5 8'],
  ['Keys', '/keys', KEY],
  ['Branding', '/branding', 'M12 3s7 7 7 11.5a7 6.5 0 0 1-14 0C5 10 12 3 12 3'],
  ['Domains', '/domains', 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M3 12h18M12 3c5 5 5 13 0 18-5-5-5-13 0-18'],
  ['Webhooks', '/webhooks', 'M13 3 5 13.5h6L10 21l9-11h-6z'],
  ['Audit log', '/events', LIST],
  ['Settings', '/settings', SLIDERS],
  ['Instance', '/instance', 'm12 3 8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9'],
];

export function navigationFor(dashboard: DashboardVisit): NavItem[] {
  const { currentInstance: instance, membership, member } = dashboard;
  if (instance)
    return INSTANCE_PAGES.map(([label, page, icon]) => ({
      label,
      icon,
      href: `/dashboard/instances/${instance.id}${page}`,
    }));
  if (!membership) return [];
  const base = `/dashboard/workspaces/${membership.workspace.id}`;
  return [
    { label: 'Apps', href: base, icon: GRID },
    { label: 'Members', href: `${base}/members`, icon: PEOPLE },
    { label: 'Usage', href: `${base}/usage`, icon: BARS },
    { label: 'Audit log', href: `${base}/events`, icon: LIST },
    ...(dashboard.can('owner') ? [{ label: 'Workspace', href: `${base}/settings`, icon: SLIDERS }] : []),
    ...(member.isOperator
      ? [{ label: 'All workspaces', href: '/dashboard/all-workspaces', icon: LAYERS }]
      : []),
    ...(member.hasMailbox
      ? [{ label: 'Mailbox', href: '/dashboard/mailbox', icon: 'M3 5h18v14H3zm0 2 9 6 9-6' }]
      : []),
  ];
}
