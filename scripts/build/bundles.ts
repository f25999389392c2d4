import { build, transform, type BuildOptions, type Metafile } from 'esbuild';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { peerDependencies } from '../../package.json';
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

/** Each `import()` becomes a chunk of its own. esbuild splits only ES modules, and V8 caches only scripts. */
async function buildExecutable(name: string): Promise<{ metafile: Metafile }> {
  const { outputFiles, metafile } = await build({
    ...COMMON,
    entryPoints: [`cli/${name}/main.ts`],
    outdir: `dist/${name}`,
    format: 'esm',
    splitting: true,
    write: false,
  });
  mkdirSync(`dist/${name}`, { recursive: true });
  for (const { path, text } of outputFiles) {
    // esbuild gives a lazily imported CommonJS package only a default export, where Node also gives named ones.
    const source = text.replace(/^export default (require_\w+\(\));$/m, 'module.exports = $1;');
    const { code } = await transform(source, {
      format: 'cjs',
      target: 'node20',
      supported: { 'dynamic-import': false },
      minifyWhitespace: true,
      lineLimit: 200,
      legalComments: 'none',
    });
    // The loader reads chunks as Latin-1, which keeps them at one byte a character in memory.
    const ascii = code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
    writeFileSync(path, `(function(exports,require,module,__filename,__dirname){"use strict";${ascii}\n})`);
  }
  return { metafile };
}

export async function buildBundles(): Promise<Metafile[]> {
  const executables = readdirSync('cli').filter((name) => existsSync(`cli/${name}/main.ts`));
  const results = await Promise.all([
    ...executables.map(buildExecutable),
    build({ ...COMMON, entryPoints: ['cli/loader.ts'], outfile: 'dist/loader.js' }),
    build({ ...COMMON, entryPoints: ['index.ts'], outfile: 'dist/index.js' }),
    build({ ...COMMON, entryPoints: ['scripts/pack/install.ts'], outfile: 'dist/install.js' }),
  ]);
  return results.map(({ metafile }) => metafile);
}
