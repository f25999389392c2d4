import { build, type Metafile } from 'esbuild';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

/** What `import 'dashboard-files'` stands for in the daemon's bundles. */
export const DASHBOARD_FILES = './dist/web/files.json';

/** Also gathers the files into one module, since the daemon may be unable to read its package by the time it is asked. */
export async function buildWeb(): Promise<Metafile> {
  const { metafile } = await build({
    metafile: true,
    entryPoints: ['web/main.tsx', 'web/index.html', 'web/icon.svg'],
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: 'dist/web',
    bundle: true,
    format: 'esm',
    splitting: true,
    minify: true,
    target: 'es2022',
    logLevel: 'warning',
  });
  const files = readdirSync('dist/web').map((name) => [name, readFileSync(`dist/web/${name}`, 'utf8')]);
  writeFileSync(DASHBOARD_FILES, JSON.stringify(files));
  return metafile;
}
