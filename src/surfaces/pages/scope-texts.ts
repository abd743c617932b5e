import { claimScopeNames } from '#domain/instances/claim-scopes.js';
import type { ProtectedApi } from '#domain/instances/protected-api.js';
import type { Messages } from '#platform/ui/messages/index.js';

/** What a consent's entries allow, in words. A scope that its API does not describe is shown by name. */
export function scopeTexts(
  { consent }: Messages,
  apis: readonly ProtectedApi[],
  entries: string[],
  { offline = false, organizationName }: { offline?: boolean; organizationName?: string } = {},
): string[] {
  const names = claimScopeNames(apis);
  const standard = new Map(
    Object.entries({
      ...consent.scopes,
      ...(offline && { offline_access: consent.offline }),
      [names.organization]:
        organizationName === undefined ? consent.chosenOrganizations : consent.organization(organizationName),
      [names.customClaims]: consent.customClaims,
    }),
  );
  const described = new Map<string, string>();
  for (const { audience, scope_descriptions: descriptions } of apis.toReversed())
    for (const [scope, text] of Object.entries(descriptions ?? {}))
      described.set(scope, text).set(`${audience} ${scope}`, text);

  const nameOf = (entry: string): string => entry.slice(entry.lastIndexOf(' ') + 1);
  // A scope that was asked of an API is recorded both with the API's audience and without.
  const ofAnApi = new Set(entries.filter((entry) => entry.includes(' ')).map(nameOf));
  const texts = entries
    .filter((entry) => !ofAnApi.has(entry))
    .map((entry) => standard.get(nameOf(entry)) ?? described.get(entry) ?? nameOf(entry));
  return [...new Set(texts)];
}
