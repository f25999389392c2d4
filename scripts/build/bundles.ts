import { build, type BuildOptions, type Metafile } from 'esbuild';
import { existsSync, readdirSync } from 'node:fs';
import { peerDependencies } from '../../package.json';
import { buildExecutable } from './executable';
import { DASHBOARD_FILES } from './web';

const COMMON = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
  external: Object.keys(peerDependencies),
  metafile: true,
  alias: { 'dashboard-files': DASHBOARD_FILES },
  // The CommonJS build of a package is the one that does not rely on import.meta.
  conditions: ['require', 'node'],
  // For a package that lists its ES build first, and passes this to createRequire.
  define: { 'import.meta.url': '__filename' },
} satisfies BuildOptions;

export async function buildBundles(): Promise<Metafile[]> {
  const executables = readdirSync('cli').filter((name) => existsSync(`cli/${name}/main.ts`));
  const results = await Promise.all([
    ...executables.map((name) => buildExecutable(name, COMMON)),
    build({ ...COMMON, entryPoints: ['cli/loader.ts'], outfile: 'dist/loader.js' }),
    build({ ...COMMON, entryPoints: ['index.ts'], outfile: 'dist/index.js' }),
    build({ ...COMMON, entryPoints: ['scripts/pack/install.ts'], outfile: 'dist/install.js' }),
  ]);
  return results.map(({ metafile }) => metafile);
}
