import { build, type BuildOptions, type Plugin } from 'esbuild';
import { existsSync, readdirSync } from 'node:fs';
import { peerDependencies } from '../../package.json';
import { buildExecutable, type Bundle } from './executable';
import { buildLibrary, SCHEMAS } from './library';
import { IGNORE_MAPS_OF_PACKAGES } from './source-maps';
import { DASHBOARD_FILES } from './web';

/** We do not use it, and it loads TLS, whereupon Node 24 starts a thread to read every root certificate. */
const WITHOUT_PUSHGATEWAY: Plugin = {
  name: 'without-pushgateway',
  setup: (builder) => builder.onLoad({ filter: /\/prom-client\/lib\/pushgateway\.js$/ }, () => ({ contents: '' })),
};

const COMMON = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
  external: Object.keys(peerDependencies),
  metafile: true,
  plugins: [WITHOUT_PUSHGATEWAY, IGNORE_MAPS_OF_PACKAGES],
  alias: { 'dashboard-files': DASHBOARD_FILES },
  // The CommonJS build of a package is the one that does not rely on import.meta.
  conditions: ['require', 'node'],
  define: {
    // For a package that lists its ES build first, and passes this to createRequire.
    'import.meta.url': '__filename',
    // Bundled packages would obey these, and DEBUG unless in production, though they are meant for programs.
    'process.env.NODE_ENV': '"production"',
    'process.env.READABLE_STREAM': 'undefined',
    'process.env.TINYGLOBBY_DEBUG': 'undefined',
    'process.env.YARGS_MIN_NODE_VERSION': 'undefined',
  },
} satisfies BuildOptions;

export async function buildBundles(): Promise<Bundle[]> {
  const executables = readdirSync('cli').filter((name) => existsSync(`cli/${name}/main.ts`));
  const buildPlain = async (entry: string, outfile: string): Promise<Bundle> => {
    const { metafile } = await build({ ...COMMON, entryPoints: [entry], outfile });
    return { metafile, scripts: [] };
  };
  return Promise.all([
    ...executables.map((name) => buildExecutable(name, COMMON)),
    buildLibrary(COMMON),
    buildPlain(SCHEMAS.entry, SCHEMAS.outfile),
    buildPlain('cli/loader.ts', 'dist/loader.js'),
    buildPlain('scripts/pack/install.ts', 'dist/install.js'),
  ]);
}
