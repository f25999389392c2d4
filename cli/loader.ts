// Loads an executable's bundle, as scripts/build/executable.ts lays it out. It adds two things to `require`: V8's code
// cache, which shortens start-up, and lazy chunks that stay within reach whatever happens to the installation.
import { openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { version } from '../package.json';

type ChunkFunction = (exports: object, require: (id: string) => unknown, module: object, ...paths: string[]) => void;

interface Bundle {
  readonly main: (argv: string[]) => unknown;
  /** The exports of the chunks within main.js. */
  readonly eager: Readonly<Record<string, object | undefined>>;
  /** Where each other chunk lies in lazy.js. */
  readonly lazy: Readonly<Record<string, readonly [offset: number, length: number] | undefined>>;
}

// V8 would accept a cache from another architecture or release of Node, or of any source of the same length, and crash.
const cachePath = (path: string) => path.replace(/\.js$/, `.${version}-node-${process.version}-${process.arch}.cache`);

function compile(path: string, source: string): ChunkFunction {
  let cachedData: Buffer | undefined;
  try {
    cachedData = readFileSync(cachePath(path));
  } catch {
    // Then V8 compiles the source.
  }
  const script = new Script(source, { filename: path, cachedData });
  if (process.env.SUPERVISORD_TS_WRITE_CACHE) {
    process.setMaxListeners(0).once('exit', () => writeFileSync(cachePath(path), script.createCachedData()));
  }
  return script.runInThisContext() as ChunkFunction;
}

export function run(executable: string): void {
  const directory = join(__dirname, executable);
  // Held open, since a daemon may drop its privileges, or outlive its installation, before it needs a chunk.
  const lazyFile = openSync(join(directory, 'lazy.js'), 'r');
  const loaded = new Map<string, { exports: object }>();

  function evaluate(name: string, source: string): object {
    const [path, module] = [join(directory, name), { exports: {} }];
    loaded.set(name, module);
    compile(path, source)(module.exports, requireFromChunk, module, path, directory);
    return module.exports;
  }

  function requireFromChunk(id: string): unknown {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- this is the module loader
    if (!id.startsWith('./')) return require(id);
    const [offset, length] = bundle.lazy[id] ?? [];
    const known = bundle.eager[id] ?? loaded.get(id)?.exports;
    if (known !== undefined || offset === undefined || length === undefined) return known;
    const source = Buffer.allocUnsafe(length);
    return evaluate(id, source.toString('latin1', 0, readSync(lazyFile, source, 0, length, offset)));
  }

  const bundle = evaluate('main.js', readFileSync(join(directory, 'main.js'), 'latin1')) as Bundle;
  bundle.main(process.argv.slice(2));
}
