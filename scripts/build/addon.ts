import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { COMPILED_ADDON } from '../../lib/os/addon-file';
import { COMPILED_LAUNCHER } from '../../lib/os/launcher';

const [ADDON_SOURCES, LAUNCHER_SOURCES] = ['lib/os/addon', 'lib/os/launcher'];
export const CHECKOUT_HEADERS = 'node_modules/node-api-headers/include';
const SHIPPED_HEADERS = 'dist/include';
const FLAGS = ['-std=gnu11', '-O2', '-Wall', '-Wextra'];
const ADDON_FLAGS = ['-fPIC', '-shared', '-fvisibility=hidden', '-pthread'];
// The child of a spawn must not run the dynamic linker on memory that it shares with us.
const BIND_NOW = '-Wl,-z,now';

const filesIn = (folder: string) => readdirSync(folder).map((name) => join(folder, name));
const modified = (path: string) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Each is a command with its first arguments. */
export const localCompilers = () => (process.env.CC ? [process.env.CC] : ['cc', 'gcc', 'clang']);

function invoke(compiler: string, args: string[], stdio: 'ignore' | 'inherit'): boolean {
  const [command = '', ...first] = compiler.trim().split(/\s+/);
  return spawnSync(command, [...first, ...args], { stdio }).status === 0;
}

export const findCompiler = (names: string[]) => names.find((name) => invoke(name, ['--version'], 'ignore'));

/** False if the compiler fails, in which case it has said why. */
function compile(compiler: string, folder: string, output: string, flags: string[]): boolean {
  mkdirSync(dirname(output), { recursive: true });
  const sources = filesIn(folder).filter((file) => file.endsWith('.c'));
  if (!invoke(compiler, [...FLAGS, ...flags, ...sources, '-o', `${output}.new`], 'inherit')) return false;
  renameSync(`${output}.new`, output);
  return true;
}

export function compileAddon(compiler: string, headers: string, output: string, flags: string[] = []): boolean {
  return compile(compiler, ADDON_SOURCES, output, [...ADDON_FLAGS, BIND_NOW, ...flags, '-isystem', headers]);
}

export function compileLauncher(compiler: string, output: string, flags: string[] = []): boolean {
  return compile(compiler, LAUNCHER_SOURCES, output, flags);
}

export function compileForThisMachine(): void {
  const compiler = findCompiler(localCompilers());
  if (
    compiler &&
    compileAddon(compiler, SHIPPED_HEADERS, COMPILED_ADDON) &&
    compileLauncher(compiler, COMPILED_LAUNCHER)
  )
    return;
  const problem = compiler ? `${compiler} failed` : `there is no C compiler (tried ${localCompilers().join(', ')})`;
  throw new Error(
    `Cannot compile the native addon: ${problem}. It needs a compiler and the C library's headers, ` +
      'which are `apt-get install gcc libc6-dev` on Debian and `apk add gcc musl-dev` on Alpine.',
  );
}

export function buildAddon(): void {
  cpSync(CHECKOUT_HEADERS, SHIPPED_HEADERS, { recursive: true });
  const built = Math.min(modified(COMPILED_ADDON), modified(COMPILED_LAUNCHER));
  const sources = [ADDON_SOURCES, LAUNCHER_SOURCES].flatMap(filesIn);
  if (sources.some((file) => modified(file) >= built)) compileForThisMachine();
}
