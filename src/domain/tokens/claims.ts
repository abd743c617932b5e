export const ISSUER = 'clowk';

export interface Claims {
  iss: typeof ISSUER;
  aud?: string;
  iat: number;
  exp: number;
  jti: string;
  sub: string;
  email: string;
  name: string | null;
  avatar_url: string | null;
  provider: string;
  instance_id: string;
  app_id: string;
  session_id: string;
  email_verified: boolean;
  amr: string[];
  role?: string;
}

/**
 * The payload as ASCII JSON, because the React SDK decodes it with `atob`. `claims` take at most `maxBytes`, and `extra`
 * comes on top of that.
 */
export function encodeClaims(claims: Claims, maxBytes: number, extra: Record<string, unknown> = {}): string {
  const own = fittedJson(claims, maxBytes);
  return Object.keys(extra).length === 0 ? own : `${own.slice(0, -1)},${asciiJson(extra).slice(1)}`;
}

/** Drops the avatar, and then shortens the name, until the claims fit. */
function fittedJson(claims: Claims, maxBytes: number): string {
  const whole = asciiJson(claims);
  if (whole.length <= maxBytes) return whole;

  const fitted = { ...claims, avatar_url: null };
  let excess = asciiJson(fitted).length - maxBytes;
  if (excess > 0 && claims.name !== null) {
    const characters = Array.from(claims.name);
    while (excess > 0 && characters.length > 0) excess -= asciiJson(characters.pop()).length - '""'.length;
    fitted.name = characters.join('');
  }
  return asciiJson(fitted);
}

export function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[\u007f-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
