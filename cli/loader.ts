// Loads an executable's bundle. It adds two things to `require`: V8's code cache, which more than halves start-up,
// and a way to keep lazily loaded chunks within reach.
import { openSync, readdirSync, readFileSync, readSync, fstatSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { version } from '../package.json';

type ChunkFunction = (exports: object, require: (id: string) => unknown, module: object, ...paths: string[]) => void;

const loaded = new Map<string, { exports: object }>();
const held = new Map<string, number>();
const scripts = new Map<string, Script>();

// V8 would accept a cache from another architecture or release of Node, or of any source of the same length, and crash.
const cachePath = (path: string) => path.replace(/\.js$/, `.${version}-node-${process.version}-${process.arch}.cache`);

function readChunk(path: string): string {
  const fd = held.get(path);
  if (fd === undefined) return readFileSync(path, 'latin1');
  const content = Buffer.allocUnsafe(fstatSync(fd).size);
  return content.toString('latin1', 0, readSync(fd, content, 0, content.length, 0));
}

function readCache(path: string): Buffer | undefined {
  try {
    return held.has(path) ? undefined : readFileSync(cachePath(path));
  } catch {
    return undefined;
  }
}

function load(path: string): object {
  const known = loaded.get(path);
  if (known) return known.exports;
  const module = { exports: {} };
  const script = new Script(readChunk(path), { filename: path, cachedData: readCache(path) });
  loaded.set(path, module);
  if (process.env.SUPERVISORD_TS_WRITE_CACHE) scripts.set(path, script);
  const directory = dirname(path);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- this is the module loader
  const requireFromChunk = (id: string): unknown => (id.startsWith('./') ? load(join(directory, id)) : require(id));
  (script.runInThisContext() as ChunkFunction)(module.exports, requireFromChunk, module, path, directory);
  return module.exports;
}

/** A daemon may drop its privileges, or outlive its installation, before it needs a chunk. */
function holdChunksOpen(directory: string): void {
  for (const name of readdirSync(directory)) {
    const path = join(directory, name);
    if (name.endsWith('.js') && !loaded.has(path)) held.set(path, openSync(path, 'r'));
  }
}

export function run(executable: string, options: { longLived?: boolean } = {}): void {
  const directory = join(__dirname, executable);
  process.once('exit', () => {
    for (const [path, script] of scripts) writeFileSync(cachePath(path), script.createCachedData());
  });
  const { main } = load(join(directory, 'main.js')) as { main: (argv: string[]) => unknown };
  if (options.longLived) holdChunksOpen(directory);
  main(process.argv.slice(2));
}
