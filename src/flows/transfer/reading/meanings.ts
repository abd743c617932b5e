/** `Email Verified`, `email_verified` and `emailVerified` are one name. */
export function fieldKey(name: string): string {
  // Auth0's `_id` is not an `id`.
  if (name === '_id') return 'mongoid';
  return name
    .slice(0, 200)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, '');
}

/** What a column can mean, and the names that it goes by. Of two columns with one meaning, the earlier name wins. */
const SPELLINGS = {
  id: 'id user_id external_id local_id sub pk uuid uid mongo_id member_id customer_id',
  email: `email email_address primary_email_address user_email mail primary_email mail_address email_addr email_id
    login_email contact_email work_email email_adresse adresse_email courriel correo correo_electronico`,
  email_verified: `email_verified verified confirmed confirmed_at email_verified_at email_confirmed_at verified_at
    email_confirmed is_verified is_confirmed is_email_verified is_email_confirmed verified_email email_verified_on
    verified_on confirmed_on date_verified date_confirmed email_address_verified`,
  name: 'name full_name display_name real_name nome nombre',
  first_name: 'first_name given_name forename fname vorname prenom',
  last_name: 'last_name family_name surname lname nachname apellido sobrenome',
  username: 'username user_login login login_name cognito_username preferred_username',
  phone_number: 'phone_number primary_phone_number phone mobile mobile_number mobile_phone telephone',
  avatar_url: `avatar_url picture image image_url photo_url avatar photo picture_url profile_image profile_image_url
    profile_picture profile_picture_url profile_photo profile_photo_url`,
  role: 'role',
  status: 'status account_status',
  blocked: `blocked is_blocked blocked_at banned is_banned banned_at disabled is_disabled disabled_at locked is_locked
    locked_at locked_out is_locked_out suspended is_suspended suspended_at deactivated is_deactivated deactivated_at
    inactive is_inactive`,
  active: 'active is_active enabled is_enabled',
  blocked_until: `blocked_until banned_until ban_expires ban_expires_at locked_until lockout_end lockout_end_date_utc
    suspended_until disabled_until`,
  deleted: 'deleted_at deleted is_deleted discarded_at',
  created_at: `created_at created created_on created_date created_time created_timestamp create_date create_time
    date_created creation_date creation_time inserted_at date_joined joined joined_at joined_on join_date registered
    registered_at registered_on registration_date date_registered signup_date signed_up signed_up_at member_since`,
  password_hash: 'encrypted_password password_digest password_hash hashed_password',
  /** Unlike the names above, these may hold plain text. */
  password: 'password pass passwd pwd pass_hash pwd_hash pw_hash crypted_password hash passwort senha',
  must_change_password: `must_change_password force_password_change force_change_password password_change_required
    require_password_change force_password_reset password_reset_required must_reset_password password_is_temporary
    is_temporary_password password_temporary password_expired change_password_at_next_login`,
  totp_secret: 'totp_secret',
  two_step: `two_factor_enabled is_two_factor_enabled two_step_enabled mfa_enabled is_mfa_enabled 2fa_enabled
    otp_required_for_login cognito_mfa_enabled`,
  provider: 'provider login_provider oauth_provider auth_provider provider_name',
  provider_id: 'provider_account_id provider_user_id provider_key provider_uid provider_id oauth_id',
  metadata: 'metadata',
};
export type Meaning = keyof typeof SPELLINGS;

/** These columns grant access, and in an old table may hold only a company's name, so a name alone never has them read. */
export const MEMBERSHIP_FIELDS = [
  'organization',
  'organization_name',
  'organization_external_id',
  'organization_roles',
  'organizations',
] as const;
export type MembershipField = (typeof MEMBERSHIP_FIELDS)[number];

const MEANINGS = new Map(
  Object.entries(SPELLINGS).flatMap(([meaning, names]) =>
    names.split(/\s+/).map((name, rank) => [fieldKey(name), { meaning: meaning as Meaning, rank }] as const),
  ),
);
/** A table's name, as a join or a flattened object puts it before a column's. */
const TABLE = /^(?:\w+\.)?(?:u|users?|auth_user|wp_users|aspnetusers|fields|(?:user)?attributes)[.:/]/i;
const OWNER =
  /^(?:users?|account|member|customer)(?:[ _.-]|(?=[A-Z]))|^(?:User|Account|Member|Customer|USER)(?:[ _.-]|(?=[A-Z][a-z]))/;
/** Users often edit these parts themselves, so nothing in them may grant access. */
const PROFILE = /^(?:profile|meta)\./i;
const HARMLESS: Meaning[] = ['name', 'first_name', 'last_name', 'avatar_url', 'phone_number'];
const REMARK = /[([][^()[\]]{0,40}[)\]]\W{0,3}$/;
const QUALIFIED = 100;

/** A name without its table, and without a remark such as `(UTC)`. */
export function bareName(name: string): string {
  return name.slice(0, 200).replace(TABLE, '').replace(REMARK, '');
}

export function meaningOf(name: string): { meaning: Meaning; rank: number } | undefined {
  // `user.name` is not `username`.
  const exact = TABLE.test(name) ? undefined : MEANINGS.get(fieldKey(name));
  if (exact) return exact;
  const bare = bareName(name);
  const found = MEANINGS.get(fieldKey(bare)) ?? ownedMeaning(bare);
  return found && { meaning: found.meaning, rank: found.rank + QUALIFIED };
}

function ownedMeaning(name: string): { meaning: Meaning; rank: number } | undefined {
  const isProfile = PROFILE.test(name);
  const found = MEANINGS.get(fieldKey(name.replace(isProfile ? PROFILE : OWNER, '')));
  if (isProfile) return found && HARMLESS.includes(found.meaning) ? found : undefined;
  // `account_id` is another table's key.
  return found?.meaning === 'id' ? undefined : found;
}
