/** Imports point down this list, or sideways within a row, and never form a cycle. */
const LAYERS = {
  entry: ['main\\.ts', 'app\\.module\\.ts', 'cli/'],
  surfaces: ['hosted/', 'account/', 'api/', 'oidc/', 'dashboard/', 'admin/'],
  flows: ['sign-in/', 'providers/', 'provisioning/', 'transfer/'],
  domain: [
    'organizations/',
    'instances/',
    'users/',
    'sessions/',
    'tokens/',
    'oauth/',
    'credentials/',
    'events/',
  ],
  platform: ['config/', 'database/', 'crypto/', 'validation/', 'search/', 'http/', 'mail/', 'jobs/', 'ui/'],
};

const layers = Object.entries(LAYERS);
const inside = (entries) => `^src/(${entries.flatMap(([, paths]) => paths).join('|')})`;

export default {
  forbidden: [
    ...layers.slice(1).map((layer, above) => ({
      name: `${layer[0]}-imports-upward`,
      severity: 'error',
      from: { path: inside([layer]) },
      to: { path: inside(layers.slice(0, above + 1)) },
    })),
    {
      name: 'folder-has-no-layer',
      severity: 'error',
      from: {},
      to: { path: '^src/', pathNot: inside(layers) },
    },
    { name: 'cycle', severity: 'error', from: {}, to: { circular: true } },
  ],
  options: { includeOnly: '^src/', exclude: '^src/database/generated/', tsPreCompilationDeps: true },
};
