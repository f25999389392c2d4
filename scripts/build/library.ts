import { build, type BuildOptions, type Plugin } from 'esbuild';
import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Bundle } from './executable';
import { storedMaps, type MappedScript } from './source-maps';

const LIBRARY = 'dist/index.js';

/** Only an embedded daemon's OpenAPI document needs zod. In index.js, every user of the library would parse it. */
export const SCHEMAS = { entry: 'rpc/contract/schemas/json-schema.ts', outfile: 'dist/schemas.js' };

const SCHEMAS_APART: Plugin = {
  name: 'schemas-apart',
  setup(builder) {
    builder.onResolve({ filter: /\/schemas\/json-schema$/ }, () => ({
      path: `./${basename(SCHEMAS.outfile)}`,
      external: true,
    }));
  },
};

export async function buildLibrary(options: BuildOptions): Promise<Bundle> {
  const { outputFiles, metafile } = await build({
    ...options,
    plugins: [...(options.plugins ?? []), SCHEMAS_APART],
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
