import type { User as UserRow } from '#platform/database/generated/client.js';

export type User = UserRow;
export interface UserKey {
  instanceId: string;
  id: string;
}

/** The filter for rows that belong to a user. */
export function ownedBy(user: UserKey): { instanceId: string; userId: string } {
  return { instanceId: user.instanceId, userId: user.id };
}

export type ListedUser = User & { providers: string[]; mustChangePassword: boolean };

/** A person as a provider describes them, already bounded and normalised. */
export interface ExternalIdentity {
  /** The connection's name. */
  provider: string;
  /** With `subject`, the identity's key. The address is never part of it. */
  issuer: string;
  subject: string;
  email: string | null;
  emailVerified: boolean;
  /** The address for a user made from this identity when `email` is absent or another user's. */
  placeholder: string;
  name: string | null;
  avatarUrl: string | null;
  tokens?: ProviderTokens;
}

export interface ProviderTokens {
  /** The OAuth client that they were issued to. They are no use once the connection has other credentials. */
  clientId: string;
  accessToken: string;
  refreshToken: string | null;
  /** Milliseconds since 1970. */
  expiresAt: number | null;
  scopes: string[];
  /** When the person was last asked for consent without a refresh token coming of it. */
  consentAskedAt?: number;
}

/** Decides whether a user may be created with this address, and throws if not. */
export type SignUpCheck = (email: string) => Promise<void> | void;
