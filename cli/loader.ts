// Loads an executable's bundle, as scripts/build/executable.ts lays it out. It adds three things to `require`: V8's
// code cache, which shortens start-up; lazy chunks that can be read whatever happens to the installation; and source
// positions in stack traces.
import { fstatSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { openSync, readFileSync, writeFileSync } from '../lib/os/fs';
import { traceMapper } from '../lib/os/source-maps';
import { version } from '../package.json';
import { prepareProcess } from './prepare-process';

type ChunkFunction = (
  exports: object,
  require: (id: string) => unknown,
  module: object,
  filename: string,
  dirname: string,
  mapStackTrace: (trace: string) => string,
) => void;

interface Bundle {
  readonly main: (argv: string[]) => unknown;
  /** The exports of the chunks within main.js. */
  readonly eager: Readonly<Record<string, object | undefined>>;
  /** Where each other chunk lies in lazy.js. */
  readonly lazy: Readonly<Record<string, readonly [offset: number, length: number] | undefined>>;
  /** Where the source maps begin in lazy.js. */
  readonly mapsOffset: number;
  readonly buildId: string;
}

// V8 would accept a cache from another architecture or release of Node, or of any source of the same length, and crash.
const cachePath = (path: string) => path.replace(/\.js$/, `.${version}-node-${process.version}-${process.arch}.cache`);

function compile(path: string, filename: string, source: string): ChunkFunction {
  let cachedData: Buffer | undefined;
  try {
    cachedData = readFileSync(cachePath(path));
  } catch {
    // Then V8 compiles the source.
  }
  const script = new Script(source, { filename, cachedData });
  if (process.env.SUPERVISORD_TS_WRITE_CACHE) {
    process.setMaxListeners(0).once('exit', () => writeFileSync(cachePath(path), script.createCachedData()));
  }
  return script.runInThisContext() as ChunkFunction;
}

export function run(executable: string): void {
  prepareProcess();
  const directory = join(__dirname, executable);
  // For stack traces. Not the real path, since a code cache keeps the name that its script had when it was made.
  const shownDirectory = `supervisord-ts/dist/${executable}`;
  // Held open, since a daemon may drop its privileges, or outlive its installation, before it needs a chunk.
  const lazyFile = openSync(join(directory, 'lazy.js'), 'r');
  const loaded = new Map<string, { exports: object }>();
  let mapper: ((trace: string) => string) | undefined;

  function readLazy(offset: number, length: number, encoding: BufferEncoding): string {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.toString(encoding, 0, readSync(lazyFile, bytes, 0, length, offset));
  }

  function mapStackTrace(trace: string): string {
    const { buildId, mapsOffset } = bundle;
    const read = () => readLazy(mapsOffset, fstatSync(lazyFile).size - mapsOffset, 'utf8');
    return (mapper ??= traceMapper({ directory: shownDirectory, buildId, read }))(trace);
  }

  function evaluate(name: string, source: string): object {
    const [path, module] = [join(directory, name), { exports: {} }];
    loaded.set(name, module);
    const chunk = compile(path, join(shownDirectory, name), source);
    chunk(module.exports, requireFromChunk, module, path, directory, mapStackTrace);
    return module.exports;
  }

  function requireFromChunk(id: string): unknown {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- this is the module loader
    if (!id.startsWith('./')) return require(id);
    const [offset, length] = bundle.lazy[id] ?? [];
    const known = bundle.eager[id] ?? loaded.get(id)?.exports;
    if (known !== undefined || offset === undefined || length === undefined) return known;
    return evaluate(id, readLazy(offset, length, 'latin1'));
  }

  const bundle = evaluate('main.js', readFileSync(join(directory, 'main.js'), 'latin1')) as Bundle;
  // Node prints `stack` when nothing handles the error. Reflect.set does not throw if the error is frozen.
  process.on('uncaughtExceptionMonitor', (error: unknown) => {
    if (error instanceof Error && typeof error.stack === 'string')
      Reflect.set(error, 'stack', mapStackTrace(error.stack));
  });
  bundle.main(process.argv.slice(2));
}
