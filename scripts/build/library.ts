import { build, type BuildOptions } from 'esbuild';
import { writeFileSync } from 'node:fs';
import type { Bundle } from './executable';
import { storedMaps, type MappedScript } from './source-maps';

const LIBRARY = 'dist/index.js';

export async function buildLibrary(options: BuildOptions): Promise<Bundle> {
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: ['index.ts'],
    outfile: LIBRARY,
    inject: ['scripts/build/library-traces.ts'],
    sourcemap: 'external',
    sourcesContent: false,
    metafile: true,
    write: false,
  });
  const textOf = (ending: string) => outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? '';
  const { sources, mappings } = JSON.parse(textOf('.js.map')) as MappedScript;
  const script = { path: LIBRARY, code: textOf('.js'), sources, mappings };
  const { json, buildId } = storedMaps([script]);
  writeFileSync(LIBRARY, `${script.code}var BUILD_ID = '${buildId}';\n`);
  writeFileSync('dist/index.maps.json', json);
  return { metafile, scripts: [script] };
}
