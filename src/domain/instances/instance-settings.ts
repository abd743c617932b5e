import { EVENT_RETENTION_DAYS } from '#platform/jobs/pruning.repository.js';
import { LANGUAGES } from '#platform/ui/messages/choose-language.js';
import { normalizeDomain } from '#platform/validation/domain-name.js';
import { Flag, OneOf, Text, TextList, WholeNumber } from '#platform/validation/fields.js';

const MAX_RATE = 1_000_000_000;
const TEN_YEARS_IN_HOURS = 87_600;

/** Settings as a caller gives them: any subset. */
export class SettingsInput {
  @Flag() allow_email_signin?: boolean;
  @Flag() allow_email_signup?: boolean;
  @Flag() allow_password_signin?: boolean;
  @Flag() require_password_signup?: boolean;
  @Flag() allow_email_code?: boolean;
  @Flag() allow_passkeys?: boolean;
  @OneOf(['off', 'optional', 'required']) mfa?: 'off' | 'optional' | 'required';
  @OneOf(LANGUAGES) default_language?: string;

  @WholeNumber(6, 128) min_password_length?: number;
  @Flag() password_require_uppercase?: boolean;
  @Flag() password_require_lowercase?: boolean;
  @Flag() password_require_number?: boolean;
  @Flag() password_require_symbol?: boolean;
  @Flag() password_reject_common?: boolean;

  @Flag() require_email_verification?: boolean;
  @OneOf(['open', 'closed']) signup_mode?: 'open' | 'closed';
  @TextList(1000, {
    max: 253,
    nullable: true,
    format: [(domain) => normalizeDomain(domain) !== null, 'domain names, such as example.com'],
  })
  allowed_email_domains?: readonly string[] | null;

  @OneOf(['off', 'optional', 'required'], {
    description: 'With `required`, every token names an organization.',
  })
  organizations?: 'off' | 'optional' | 'required';
  @Flag() allow_organization_creation?: boolean;

  @OneOf(['HS256', 'RS256'], {
    description: 'The JavaScript SDKs, and the gem before 0.5, verify only HS256.',
  })
  token_algorithm?: 'HS256' | 'RS256';
  @WholeNumber(1, 86_400) token_lifetime_seconds?: number;
  @Text({ max: 40, format: [/^(?!state$)[a-z][\w-]*$/i, 'a parameter name other than "state"'] })
  token_param?: string;
  @WholeNumber(0, 60, {
    description: 'How long a spent refresh token may be repeated, for the same successor.',
  })
  refresh_grace_seconds?: number;

  @WholeNumber(1, TEN_YEARS_IN_HOURS) session_lifetime_hours?: number;
  @WholeNumber(1, TEN_YEARS_IN_HOURS * 60, { nullable: true }) session_idle_timeout_minutes?: number | null;
  @WholeNumber(1, 10_000, { nullable: true }) max_concurrent_sessions?: number | null;
  @Flag() single_session_per_device?: boolean;

  @Flag({ description: 'Lets anyone register an OAuth client, as MCP clients do.' })
  allow_dynamic_client_registration?: boolean;
  @Flag({
    description: 'Accepts the URL of a client ID metadata document as a client id, as MCP clients send.',
  })
  allow_client_id_metadata_documents?: boolean;

  @WholeNumber(1, 3650) event_retention_days?: number;

  @WholeNumber(1, MAX_RATE) sign_in_attempts_per_minute?: number;
  @WholeNumber(1, MAX_RATE) sign_up_attempts_per_minute?: number;
  @WholeNumber(1, MAX_RATE) reset_attempts_per_minute?: number;
}

export type InstanceSettings = Readonly<Required<SettingsInput>>;

export function defaultSettings(production: boolean): InstanceSettings {
  return {
    allow_email_signin: true,
    allow_email_signup: true,
    allow_password_signin: true,
    require_password_signup: true,
    allow_email_code: true,
    allow_passkeys: true,
    mfa: 'optional',
    default_language: 'en',
    min_password_length: 8,
    password_require_uppercase: false,
    password_require_lowercase: false,
    password_require_number: false,
    password_require_symbol: false,
    password_reject_common: true,
    require_email_verification: production,
    signup_mode: 'open',
    allowed_email_domains: null,
    organizations: 'off',
    allow_organization_creation: true,
    token_algorithm: 'HS256',
    token_lifetime_seconds: 3600,
    token_param: 'token',
    refresh_grace_seconds: 10,
    session_lifetime_hours: 720,
    session_idle_timeout_minutes: null,
    max_concurrent_sessions: null,
    single_session_per_device: false,
    allow_dynamic_client_registration: false,
    allow_client_id_metadata_documents: false,
    event_retention_days: EVENT_RETENTION_DAYS,
    sign_in_attempts_per_minute: 10,
    sign_up_attempts_per_minute: 5,
    reset_attempts_per_minute: 3,
  };
}
