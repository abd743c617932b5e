import type { ComponentChildren, VNode } from 'preact';
import { isUserEditable } from '#domain/instances/custom-claims.js';
import type { Instance } from '#domain/instances/instance.js';
import { MAX_EXTRA_TOKEN_BYTES } from '#domain/tokens/extra-claims.js';
import { MAX_TOKEN_BYTES } from '#domain/tokens/token-issuer.js';
import type { User } from '#domain/users/user.js';
import { Alert } from '#platform/ui/components/alert.js';
import { formatCount } from '../components/counts.js';
import { Facts } from '../components/facts.js';
import type { PreviewedToken } from './token-previewer.js';

interface ResultProps {
  instance: Instance;
  user: User;
  token: PreviewedToken;
}

export function PreviewResult({ instance, user, token }: ResultProps): VNode {
  const omitted = (token.claims.claims_omitted ?? []) as string[];
  const editable = (when: ReturnType<typeof isUserEditable>): string[] =>
    Object.entries(instance.claims).flatMap(([claim, source]) =>
      isUserEditable(source) === when ? claim : [],
    );
  return (
    <>
      <Alert tone="warn">{whyNotIssued({ instance, user, token })}</Alert>
      {token.bytes > MAX_TOKEN_BYTES && (
        <Alert tone="warn">
          <strong>Too large for the Rails SDK.</strong> It keeps the token and its claims in one 4 KB cookie,
          which a token of more than {formatCount(MAX_TOKEN_BYTES)} bytes can overflow. If you use it, remove
          claims or permissions, or keep Rails sessions on the server.
        </Alert>
      )}
      <ClaimsWarning title="Left out for size" claims={omitted}>
        Organization and custom claims may add {formatCount(MAX_EXTRA_TOKEN_BYTES)} bytes to a token. Past
        that, the largest are named in <code>claims_omitted</code> instead.
      </ClaimsWarning>
      <ClaimsWarning title="Users can edit" claims={editable('now')}>
        Do not grant access by such a claim.
      </ClaimsWarning>
      <ClaimsWarning title="Users may have edited" claims={editable('before_import')}>
        An import keeps what users could edit in the earlier system in these parts of the metadata. Check the
        values before you grant access by them.
      </ClaimsWarning>
      <Facts
        entries={[
          ['Size', `${formatCount(token.bytes)} bytes`],
          ...(token.withoutValue.length > 0
            ? [['No value, so left out', <code>{token.withoutValue.join(', ')}</code>] as [string, VNode]]
            : []),
        ]}
      />
      <pre>{JSON.stringify(token.claims, null, 2)}</pre>
    </>
  );
}

function ClaimsWarning({
  title,
  claims,
  children,
}: {
  title: string;
  claims: string[];
  children: ComponentChildren;
}): VNode | null {
  if (claims.length === 0) return null;
  return (
    <Alert tone="warn">
      <strong>{title}:</strong> <code>{claims.join(', ')}</code>. {children}
    </Alert>
  );
}

function whyNotIssued({ instance, user, token }: ResultProps): string | null {
  const { organizations } = instance.settings;
  if (user.status === 'blocked') return 'This user is blocked, so they get no token.';
  if (organizations === 'off' && token.organization)
    return 'Organizations are off, so real tokens name none. This is the token once they are on.';
  if (organizations === 'required' && !token.organization)
    return 'Organizations are required, so a real sign-in gets no token without one.';
  return null;
}
