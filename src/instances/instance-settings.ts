import { Flag, Text, WholeNumber } from '../validation/fields.js';

const TEN_YEARS_IN_HOURS = 87_600;

/** Settings as a caller gives them: any subset. */
export class SettingsInput {
  @Flag() allow_email_signin?: boolean;
  @Flag() allow_email_signup?: boolean;
  @Flag() allow_password_signin?: boolean;

  @WholeNumber(6, 128) min_password_length?: number;
  @Flag() password_require_uppercase?: boolean;
  @Flag() password_require_lowercase?: boolean;
  @Flag() password_require_number?: boolean;
  @Flag() password_require_symbol?: boolean;
  @Flag() password_reject_common?: boolean;

  @Flag() require_email_verification?: boolean;

  @WholeNumber(1, 86_400) token_lifetime_seconds?: number;
  @Text({ max: 40, format: [/^(?!state$)[a-z][\w-]*$/i, 'a parameter name other than "state"'] })
  token_param?: string;

  @WholeNumber(1, TEN_YEARS_IN_HOURS) session_lifetime_hours?: number;
  @WholeNumber(1, TEN_YEARS_IN_HOURS * 60, { nullable: true }) session_idle_timeout_minutes?: number | null;
}

export type InstanceSettings = Readonly<Required<SettingsInput>>;

export function defaultSettings(production: boolean): InstanceSettings {
  return {
    allow_email_signin: true,
    allow_email_signup: true,
    allow_password_signin: true,
    min_password_length: 8,
    password_require_uppercase: false,
    password_require_lowercase: false,
    password_require_number: false,
    password_require_symbol: false,
    password_reject_common: true,
    require_email_verification: production,
    token_lifetime_seconds: 3600,
    token_param: 'token',
    session_lifetime_hours: 720,
    session_idle_timeout_minutes: null,
  };
}
