import type { ComponentChildren } from 'preact';
import type { IMPORT_OPTIONS, MAP_FIELDS } from '#flows/transfer/import-options.js';
import type { Refusal } from '#flows/transfer/staging/staged-import.js';
import { formatCount } from '../components/counts.js';

export type OptionName = keyof typeof IMPORT_OPTIONS;

export const OPTION_LABELS: Record<OptionName, string> = {
  dry_run: 'Preview first',
  format: 'Format',
  map: 'Column mapping',
  realm: 'Keycloak realm',
  table: 'Table in the dump',
  allow_unread_locks: 'Admit users who may be locked',
  allow_lost_second_step: 'Admit users who lose their second step',
  read_organizations: 'Read organization columns as memberships',
  webhooks: 'Send a webhook for each new user',
  assume_verified: 'Count addresses as verified where the file does not say',
  date_order: 'Date order',
  encoding: 'Encoding, if not Unicode',
  pepper: 'Devise pepper',
  signer_key: 'Firebase signer key',
  salt_separator: 'Firebase salt separator',
  rounds: 'Firebase rounds',
  mem_cost: 'Firebase memory cost',
};

export const FORMAT_LABELS: Record<string, string> = {
  clowk: 'Clowk',
  clerk: 'Clerk',
  auth0: 'Auth0',
  supabase: 'Supabase',
  firebase: 'Firebase',
  keycloak: 'Keycloak',
  cognito: 'Amazon Cognito',
  authjs: 'Auth.js',
  'better-auth': 'Better Auth',
  django: 'Django',
  laravel: 'Laravel',
  aspnet: 'ASP.NET Identity',
  wordpress: 'WordPress',
  devise: 'Devise',
  csv: 'Plain table',
};

export const FIELD_LABELS: Record<(typeof MAP_FIELDS)[number], string> = {
  id: 'ID at the source',
  email: 'Email address',
  email_verified: 'Address is verified',
  name: 'Name',
  first_name: 'First name',
  last_name: 'Last name',
  username: 'Username',
  phone_number: 'Phone number',
  avatar_url: 'Picture',
  role: 'Role',
  status: 'Status',
  blocked: 'Is blocked',
  active: 'Is active',
  blocked_until: 'Blocked until',
  deleted: 'Is deleted',
  created_at: 'Sign-up date',
  password_hash: 'Password hash',
  must_change_password: 'Must change password',
  totp_secret: 'Authenticator secret',
  provider: 'Sign-in provider',
  provider_id: 'ID at the provider',
  metadata: 'Metadata',
  organization: 'Member of organization',
  organization_name: 'Name of the organization',
  organization_external_id: 'External ID of the organization',
  organization_roles: 'Roles in the organization',
  organizations: 'List of memberships',
  ignore: 'Leave out on purpose',
};

/**
 * The importer's messages name options as the API does. A name that is also an ordinary word counts only where it follows
 * “set” or “with”.
 */
const OPTION_NAME = new RegExp(
  `\\b(${Object.keys(OPTION_LABELS)
    .map((name) => (name.includes('_') ? name : `(?<=\\b(?:[Ss]et|with) )${name}`))
    .join('|')})\\b`,
);

export function labelOf(labels: Readonly<Record<string, string>>, name: string): string {
  return (Object.hasOwn(labels, name) ? labels[name] : undefined) ?? name;
}

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function optionsNamedIn(message: string): string[] {
  return message.split(OPTION_NAME).filter((_, index) => index % 2 === 1);
}

/** A message of the importer, in which each option has its label. With `linked`, the label leads to its field. */
export function inWords(message: string, linked: boolean): ComponentChildren {
  return message.split(OPTION_NAME).map((part, index) => {
    if (index % 2 === 0) return part;
    const label = labelOf(OPTION_LABELS, part);
    return linked ? <a href={`#${part}`}>{label}</a> : `“${label}”`;
  });
}

export function refusalInWords({ field, problem }: Refusal): string {
  const subject = field === 'file' ? 'The file' : labelOf(OPTION_LABELS, field);
  const parts = problem.split(OPTION_NAME);
  return `${subject} ${parts.map((part, index) => (index % 2 ? `“${labelOf(OPTION_LABELS, part)}”` : part)).join('')}.`;
}
