import type { Instance } from '../instances/instance.js';
import { brandStyle } from '../ui/brand-colors.js';
import type { Messages } from '../ui/messages/index.js';
import type { PageContext } from '../ui/page-context.js';

export function pageContextOf(
  { displayName, environment, branding, logoVersion }: Instance,
  t: Messages,
): PageContext {
  return {
    t,
    app: {
      name: displayName,
      development: environment === 'development',
      logoUrl: logoVersion === null ? null : `/logo?v=${logoVersion}`,
      termsUrl: branding.terms_url,
      privacyUrl: branding.privacy_url,
    },
    style: branding.color ? brandStyle(branding.color) : undefined,
  };
}
