// An executable is two files. main.js holds all that it always needs; lazy.js holds a chunk for each `import()`, one
// after another. esbuild splits only ES modules and V8 caches only scripts, so each is converted to a function.
import { build, transform, type BuildOptions, type Metafile, type Plugin } from 'esbuild';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';

const AS_SCRIPT = {
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  supported: { 'dynamic-import': false },
  minifyWhitespace: true,
  lineLimit: 200,
  legalComments: 'none',
} as const;

const MAIN = './main.js';
const idOf = (path: string) => `./${basename(path)}`;

function asFunction(code: string): string {
  // The loader reads chunks as Latin-1, which keeps them at one byte a character in memory.
  const ascii = code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `(function(exports,require,module,__filename,__dirname){"use strict";${ascii}\n});\n`;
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

/** Joins the eager chunks in one scope, and lists their exports for the lazy ones. */
async function joinEager(chunks: Map<string, string>, eager: Set<string>, lazy: object): Promise<string> {
  const ids = [...eager];
  const contents = [
    ...ids.map((id, index) => `import * as chunk${index} from '${id}';`),
    `export { main } from '${MAIN}';`,
    `export const eager = { ${ids.map((id, index) => `'${id}': chunk${index}`).join(', ')} };`,
    `export const lazy = ${JSON.stringify(lazy)};`,
  ].join('\n');
  const fromMemory: Plugin = {
    name: 'chunks',
    setup(builder) {
      builder.onResolve({ filter: /./ }, ({ path }) =>
        eager.has(path) ? { path, namespace: 'chunk' } : { external: true },
      );
      builder.onLoad({ filter: /./, namespace: 'chunk' }, ({ path }) => ({ contents: chunks.get(path) }));
    },
  };
  const joined = await build({ ...AS_SCRIPT, stdin: { contents }, bundle: true, plugins: [fromMemory], write: false });
  return asFunction(joined.outputFiles.map(({ text }) => text).join(''));
}

export async function buildExecutable(name: string, options: BuildOptions): Promise<{ metafile: Metafile }> {
  const outdir = `dist/${name}`;
  const splitting = { format: 'esm', splitting: true, write: false, metafile: true } as const;
  const { outputFiles, metafile } = await build({
    ...options,
    ...splitting,
    entryPoints: [`cli/${name}/main.ts`],
    outdir,
  });
  const chunks = new Map(outputFiles.map(({ path, text }) => [idOf(path), text]));
  const eager = eagerChunks(metafile);

  let lazyCode = '';
  const places: Record<string, [offset: number, length: number]> = {};
  for (const [id, text] of [...chunks].filter(([each]) => !eager.has(each))) {
    // esbuild gives a lazily imported CommonJS package only a default export, where Node also gives named ones.
    const source = text.replace(/^export default (require_\w+\(\));$/m, 'module.exports = $1;');
    const code = asFunction((await transform(source, AS_SCRIPT)).code);
    places[id] = [lazyCode.length, code.length];
    lazyCode += code;
  }
  mkdirSync(outdir, { recursive: true });
  writeFileSync(`${outdir}/lazy.js`, lazyCode);
  writeFileSync(`${outdir}/main.js`, await joinEager(chunks, eager, places));
  return { metafile };
}
