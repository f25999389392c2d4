// An executable is two files. main.js holds all that it always needs; lazy.js holds a chunk for each `import()`, one
// after another, and then the source maps. esbuild splits only ES modules and V8 caches only scripts, so the build has
// two stages: the first splits the code into modules, and the second converts each to a function.
import remapping from '@jridgewell/remapping';
import { decode, encode } from '@jridgewell/sourcemap-codec';
import { build, transform, type BuildOptions, type Metafile, type OutputFile, type Plugin } from 'esbuild';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { storedMaps, type MappedScript } from './source-maps';

export interface Bundle {
  readonly metafile: Metafile;
  readonly scripts: readonly MappedScript[];
}

/** Code and its source map, as esbuild gives them. */
interface Output {
  readonly code: string;
  readonly map: string;
}

const WITH_MAP = { sourcemap: 'external', sourcesContent: false } as const;

const AS_SCRIPT = {
  ...WITH_MAP,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  supported: { 'dynamic-import': false },
  minifyWhitespace: true,
  lineLimit: 200,
  legalComments: 'none',
} as const;

/** cli/loader.ts passes these. */
const FUNCTION_START = '(function(exports,require,module,__filename,__dirname,mapStackTrace){"use strict";';
const FUNCTION_END = '});\n';
const NOT_ASCII = /[^\0-\x7f]/g;
const MAIN = './main.js';
const idOf = (path: string) => `./${basename(path)}`;

function outputsById(files: readonly OutputFile[]): Map<string, Output> {
  const texts = new Map(files.map(({ path, text }) => [idOf(path), text]));
  const scripts = [...texts].filter(([id]) => id.endsWith('.js'));
  return new Map(scripts.map(([id, code]) => [id, { code, map: texts.get(`${id}.map`) ?? '' }]));
}

/** The loader reads chunks as Latin-1, which keeps them at one byte a character in memory. */
const asAscii = (code: string) =>
  code.replace(NOT_ASCII, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** Wraps the output of the second stage, and maps it through the modules of the first to the source files. */
function asFunction(path: string, { code, map }: Output, modules: ReadonlyMap<string, Output>): MappedScript {
  const moduleMap = (source: string, { depth }: { depth: number }) =>
    depth === 1 ? modules.get(idOf(source.replace(/^chunk:/, '')))?.map : undefined;
  const { sources, mappings } = remapping(map, (source, context) => {
    const found = moduleMap(source, context);
    // Sources are relative to the folder of the output, whatever the second stage called the module.
    if (found) context.source = basename(path);
    return found;
  });
  const lines = decode(mappings as string);
  for (const [index, text] of code.split('\n').entries()) {
    if (text.search(NOT_ASCII) < 0) continue;
    for (const segment of lines[index] ?? []) segment[0] = asAscii(text.slice(0, segment[0])).length;
  }
  return {
    path,
    code: `${FUNCTION_START}\n${asAscii(code)}\n${FUNCTION_END}`,
    sources,
    mappings: encode([[], ...lines]),
  };
}

function eagerChunks({ outputs }: Metafile): Set<string> {
  const imports = new Map(Object.entries(outputs).map(([path, output]) => [idOf(path), output.imports]));
  const eager = new Set([MAIN]);
  for (const id of eager) {
    for (const { path, kind, external } of imports.get(id) ?? []) {
      if (kind === 'import-statement' && !external) eager.add(idOf(path));
    }
  }
  return eager;
}

/** Joins the eager chunks in one scope, and lists their exports for the lazy ones. `layout` is exported as it is. */
async function joinEager(modules: ReadonlyMap<string, Output>, eager: Set<string>, layout: object): Promise<Output> {
  const ids = [...eager];
  const contents = [
    ...ids.map((id, index) => `import * as chunk${index} from '${id}';`),
    `export { main } from '${MAIN}';`,
    `export const eager = { ${ids.map((id, index) => `'${id}': chunk${index}`).join(', ')} };`,
    ...Object.entries(layout).map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};`),
  ].join('\n');
  const fromMemory: Plugin = {
    name: 'chunks',
    setup(builder) {
      builder.onResolve({ filter: /./ }, ({ path }) =>
        eager.has(path) ? { path, namespace: 'chunk' } : { external: true },
      );
      builder.onLoad({ filter: /./, namespace: 'chunk' }, ({ path }) => ({ contents: modules.get(path)?.code }));
    },
  };
  const options = { stdin: { contents }, bundle: true, plugins: [fromMemory], outfile: MAIN };
  const joined = outputsById((await build({ ...AS_SCRIPT, ...options, write: false })).outputFiles).get(MAIN);
  if (!joined) throw new Error(`esbuild did not write ${MAIN}`);
  return joined;
}

export async function buildExecutable(name: string, options: BuildOptions): Promise<Bundle> {
  const outdir = `dist/${name}`;
  const splitting = { format: 'esm', splitting: true, write: false, metafile: true } as const;
  const entryPoints = [`cli/${name}/main.ts`];
  const { outputFiles, metafile } = await build({ ...options, ...WITH_MAP, ...splitting, entryPoints, outdir });
  const modules = outputsById(outputFiles);
  const eager = eagerChunks(metafile);

  let lazyCode = '';
  const chunks: MappedScript[] = [];
  const lazy: Record<string, [offset: number, length: number]> = {};
  for (const [id, { code }] of [...modules].filter(([each]) => !eager.has(each))) {
    // esbuild gives a lazily imported CommonJS package only a default export, where Node also gives named ones.
    const source = code.replace(/^export default (require_\w+\(\));$/m, 'module.exports = $1;');
    const chunk = asFunction(join(outdir, id), await transform(source, { ...AS_SCRIPT, sourcefile: id }), modules);
    lazy[id] = [lazyCode.length, chunk.code.length];
    lazyCode += chunk.code;
    chunks.push(chunk);
  }
  lazyCode += '//';
  const layout = { lazy, mapsOffset: lazyCode.length };
  const main = asFunction(join(outdir, MAIN), await joinEager(modules, eager, layout), modules);
  const scripts = [main, ...chunks];
  const { json, buildId } = storedMaps(scripts);
  mkdirSync(outdir, { recursive: true });
  writeFileSync(`${outdir}/lazy.js`, `${lazyCode}${json}\n`);
  const body = main.code.slice(0, -FUNCTION_END.length);
  writeFileSync(main.path, `${body}module.exports.buildId = '${buildId}';\n${FUNCTION_END}`);
  return { metafile, scripts };
}
