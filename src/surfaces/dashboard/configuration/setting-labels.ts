import type { InstanceSettings } from '#domain/instances/instance-settings.js';
import { LANGUAGES } from '#platform/ui/messages/choose-language.js';

export interface SettingLabel {
  section:
    | 'Sign-in methods'
    | 'Sign-up'
    | 'Organizations'
    | 'Passwords'
    | 'Tokens'
    | 'Sessions'
    | 'Rate limits'
    | 'Audit log';
  label: string;
  hint?: string;
  /** A setting with neither `kind` nor `options` is shown as a switch. */
  kind?: 'number' | 'text' | 'lines';
  options?: string[];
  /** The words to show for each option, in place of its value. */
  labels?: Record<string, string>;
}

/** A setting that is missing here fails the type check. */
export const SETTING_LABELS: Record<keyof InstanceSettings, SettingLabel> = {
  allow_email_signin: {
    section: 'Sign-in methods',
    label: 'Sign in by email address',
    hint: 'When this is off, neither passwords nor emailed codes work.',
  },
  allow_password_signin: { section: 'Sign-in methods', label: 'Passwords' },
  allow_email_code: { section: 'Sign-in methods', label: 'Emailed codes and links' },

  allow_passkeys: {
    section: 'Sign-in methods',
    label: 'Passkeys',
    hint: 'They belong to the instance’s host. Changing the subdomain or domain strands them.',
  },
  mfa: {
    section: 'Sign-in methods',
    label: 'Two-step verification',
    options: ['off', 'optional', 'required'],
    hint: 'When it is required, each user sets it up at their next sign-in. When it is off, nobody is asked for it.',
  },
  default_language: {
    section: 'Sign-in methods',
    label: 'Default language',
    options: LANGUAGES,
    hint: 'For visitors whose browser asks for none of these.',
  },

  signup_mode: {
    section: 'Sign-up',
    label: 'Sign-up',
    options: ['open', 'closed'],
    hint: 'When it is closed, only users that you create, import or invite can sign in.',
  },
  allow_email_signup: { section: 'Sign-up', label: 'Sign up by email address' },
  require_password_signup: {
    section: 'Sign-up',
    label: 'Require a password',
    hint: 'When this is off, an emailed code is enough to make an account.',
  },
  require_email_verification: {
    section: 'Sign-up',
    label: 'Require a verified address',
    hint: 'Needs mail on this server.',
  },
  allowed_email_domains: {
    section: 'Sign-up',
    label: 'Allowed email domains',
    kind: 'lines',
    hint: 'One on each line, or empty for any. Applies to existing users too.',
  },

  organizations: {
    section: 'Organizations',
    label: 'Sign in to an organization',
    options: ['off', 'optional', 'required'],
    labels: {
      off: 'Off: tokens name no organization',
      optional: 'Optional: users may have none',
      required: 'Required: no token without one',
    },
    hint: 'A user with several chooses one. When it is required, a user with none creates one or waits for an invitation.',
  },
  allow_organization_creation: {
    section: 'Organizations',
    label: 'Let users create organizations',
    hint: 'Whoever creates one becomes its admin. You and your app can create them either way.',
  },

  min_password_length: { section: 'Passwords', label: 'Minimum length', kind: 'number' },
  password_reject_common: { section: 'Passwords', label: 'Refuse common passwords' },
  password_require_uppercase: { section: 'Passwords', label: 'Require an uppercase letter' },
  password_require_lowercase: { section: 'Passwords', label: 'Require a lowercase letter' },
  password_require_number: { section: 'Passwords', label: 'Require a number' },
  password_require_symbol: { section: 'Passwords', label: 'Require a symbol' },

  token_algorithm: {
    section: 'Tokens',
    label: 'Algorithm',
    options: ['HS256', 'RS256'],
    hint: 'The JavaScript SDKs, and the gem before 0.5, verify only HS256. Changing this ends the tokens that are out.',
  },
  token_lifetime_seconds: { section: 'Tokens', label: 'Token lifetime, in seconds', kind: 'number' },
  refresh_grace_seconds: {
    section: 'Tokens',
    label: 'Refresh token grace, in seconds',
    kind: 'number',
    hint: 'For this long, a repeated refresh gets the same answer. After that, it counts as theft. From 0 to 60.',
  },
  token_param: {
    section: 'Tokens',
    label: 'Redirect parameter',
    kind: 'text',
    hint: 'The SDKs expect “token”; omniauth-jwt2 expects “jwt”.',
  },

  allow_dynamic_client_registration: {
    section: 'Tokens',
    label: 'Let OAuth clients register themselves',
    hint: 'For MCP clients that publish no metadata document. Each user still has to consent.',
  },
  allow_client_id_metadata_documents: {
    section: 'Tokens',
    label: 'Accept client ID metadata documents',
    hint: 'An MCP client then names itself by an https URL, which Clowk fetches. Each user still has to consent.',
  },

  session_lifetime_hours: { section: 'Sessions', label: 'Session lifetime, in hours', kind: 'number' },
  session_idle_timeout_minutes: {
    section: 'Sessions',
    label: 'Idle timeout, in minutes',
    kind: 'number',
    hint: 'Empty for none.',
  },
  max_concurrent_sessions: {
    section: 'Sessions',
    label: 'Most sessions for one user',
    kind: 'number',
    hint: 'The oldest are revoked. Empty for no limit.',
  },
  single_session_per_device: { section: 'Sessions', label: 'One session for each browser' },

  event_retention_days: { section: 'Audit log', label: 'Days to keep events', kind: 'number' },

  sign_in_attempts_per_minute: {
    section: 'Rate limits',
    label: 'Sign-ins a minute from one IP',
    kind: 'number',
  },
  sign_up_attempts_per_minute: {
    section: 'Rate limits',
    label: 'Sign-ups a minute from one IP',
    kind: 'number',
  },
  reset_attempts_per_minute: {
    section: 'Rate limits',
    label: 'Resets or codes a minute to one address',
    kind: 'number',
  },
};
