import { MAX_REDIRECT_URI_LENGTH } from '#domain/instances/redirect-uri.js';
import { LANGUAGES } from '#platform/ui/messages/choose-language.js';
import { Flag, Nested, OneOf, Text, TextList, WholeNumber } from '#platform/validation/fields.js';
import { MAX_NAME_LENGTH, MAX_ROLES_OF_MEMBER } from './organization.js';
import { MAX_SLUG_LENGTH, isSlug } from './slug.js';

export class OrganizationInput {
  @Text({ max: MAX_NAME_LENGTH, raw: true, description: 'Required to create an organization.' })
  name?: string;

  @Text({
    max: MAX_SLUG_LENGTH,
    format: [isSlug, 'lower-case letters, digits and inner hyphens, and neither "search" nor a UUID'],
    description: 'Made from the name, unless given.',
  })
  slug?: string;

  @Text({ max: 255, nullable: true, description: 'The app’s own id for it.' })
  external_id?: string | null;

  @Nested({ nullable: true, description: 'Replaced as a whole. At most 32 KB of JSON.' })
  metadata?: Record<string, unknown> | null;

  @Flag({ description: 'Whether its own admins may set up single sign-on.' })
  allow_sso?: boolean;
}

export class NewOrganizationInput extends OrganizationInput {
  @Text({ max: 100, description: 'A user’s id. They become its first admin.' })
  created_by?: string;
}

export class MembershipChanges {
  @TextList(MAX_ROLES_OF_MEMBER, { max: 64, required: true, description: 'Replaces the member’s roles.' })
  roles!: string[];
}

export class NewMembershipInput {
  @Text({ max: 100, required: true }) user_id!: string;
  @TextList(MAX_ROLES_OF_MEMBER, { max: 64, description: '`member`, unless given.' }) roles?: string[];
}

export class InvitationInput {
  @Text({ max: 1000, raw: true, required: true }) email!: string;
  @TextList(MAX_ROLES_OF_MEMBER, { max: 64, description: '`member`, unless given.' }) roles?: string[];

  @Text({
    max: MAX_REDIRECT_URI_LENGTH,
    nullable: true,
    description: 'Where accepting it leads. The instance’s first redirect URI, unless given.',
  })
  redirect_uri?: string | null;

  @Flag({ description: 'True unless given. With false, deliver `url` yourself.' }) send_mail?: boolean;
  @OneOf(LANGUAGES, { description: 'Of the mail. The instance’s default, unless given.' }) language?: string;
  @WholeNumber(1, 30 * 86_400, { description: 'In seconds; 7 days unless given.' }) expires_in?: number;
}

export class DomainChanges {
  @Flag({ description: 'The app may vouch for a domain itself, in place of the TXT record.' })
  verified?: boolean;

  @Flag({ description: 'Users with a verified address at this domain join when they sign in.' })
  auto_join?: boolean;
}

export class NewDomainInput extends DomainChanges {
  @Text({ max: 1000, raw: true, required: true }) domain!: string;
}
