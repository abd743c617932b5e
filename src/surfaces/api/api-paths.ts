/** `/client/v1` is an alias of `/api/v1`. */
export const API_ROOTS = ['api/v1', 'client/v1'];

/** A controller's paths. */
export function apiPaths(resource: string): string[] {
  return API_ROOTS.map((root) => `${root}/${resource}`);
}
