// Compiles the product into a function of its globals, so that it runs on whatever machine those stand for.
import { build, type Plugin } from 'esbuild';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import type { Mutation } from './mutations';

const ROOT = join(__dirname, '../..');

/** The name under which the product asks for rpc/server/server.ts. */
export const SERVER_MODULE = 'http-server';

export type Product = typeof import('./product');

/** Gives a new copy of the product. `onReset` is called with a function for each variable of a module. */
export type Evaluate = (globals: Record<string, unknown> & { onReset: (reset: () => void) => void }) => Product;

const TOP_LEVEL_VARIABLE = /^(let|const) (\w+)(:.*?)?(?: = (.*))?;$/gm;
const EMPTY_CONTAINER = /^(\[\]|new \w+(<.*>)?\(\))$/;

/** The state of a module is in its `let` variables, and in the containers that begin empty. */
function withResets(source: string): string {
  return source.replace(TOP_LEVEL_VARIABLE, (line, keyword: string, name: string, _, value: string | undefined) => {
    if (keyword === 'const' && !EMPTY_CONTAINER.test(value ?? '')) return line;
    return `${line.replace(keyword, 'let')} onReset(() => (${name} = ${value ?? 'undefined'}));`;
  });
}

/** Throws unless the text to replace is in the file exactly once. */
export function mutatedSource({ name, file, from, to }: Mutation): string {
  const parts = readFileSync(join(ROOT, file), 'utf8').split(from);
  if (parts.length !== 2) throw new Error(`the mutation "${name}" no longer fits ${file}: bring it up to date`);
  return parts.join(to);
}

const forSimulation = (mutation: Mutation | undefined): Plugin => ({
  name: 'simulation',
  setup(bundler) {
    bundler.onResolve({ filter: /\/server$/ }, ({ resolveDir, path }) =>
      join(resolveDir, path) === join(ROOT, 'rpc/server/server') ? { path: SERVER_MODULE, external: true } : undefined,
    );
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const isMutated = mutation && path === join(ROOT, mutation.file);
      return { contents: withResets(isMutated ? mutatedSource(mutation) : readFileSync(path, 'utf8')), loader: 'ts' };
    });
  },
});

export async function bundleProduct(mutation?: Mutation): Promise<Evaluate> {
  const { outputFiles } = await build({
    entryPoints: [join(__dirname, 'product.ts')],
    absWorkingDir: ROOT,
    bundle: true,
    write: false,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    packages: 'external',
    supported: { 'dynamic-import': false },
    define: { 'Date.now': 'simulatedNow', 'Math.random': 'simulatedRandom' },
    plugins: [forSimulation(mutation)],
  });
  return (globals) => {
    const module = { exports: {} as Product };
    const run = compileFunction(outputFiles[0]?.text ?? '', ['module', ...Object.keys(globals)], {
      filename: 'product',
    });
    Reflect.apply(run, undefined, [module, ...Object.values(globals)]);
    return module.exports;
  };
}
