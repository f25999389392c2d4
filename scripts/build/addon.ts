import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { COMPILED_ADDON } from '../../lib/os/addon-file';

const SOURCES = 'lib/os/addon';
export const CHECKOUT_HEADERS = 'node_modules/node-api-headers/include';
const SHIPPED_HEADERS = 'dist/include';
const FLAGS = ['-std=gnu11', '-O2', '-Wall', '-Wextra', '-fPIC', '-shared', '-fvisibility=hidden', '-pthread'];
// The child of a spawn must not run the dynamic linker on memory that it shares with us.
const BIND_NOW = '-Wl,-z,now';

const sourceFiles = () => readdirSync(SOURCES).map((name) => join(SOURCES, name));
const modified = (path: string) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Each is a command with its first arguments. */
export const localCompilers = () => (process.env.CC ? [process.env.CC] : ['cc', 'gcc', 'clang']);

function invoke(compiler: string, args: string[], stdio: 'ignore' | 'inherit'): boolean {
  const [command = '', ...first] = compiler.trim().split(/\s+/);
  return spawnSync(command, [...first, ...args], { stdio }).status === 0;
}

export const findCompiler = (names: string[]) => names.find((name) => invoke(name, ['--version'], 'ignore'));

/** False if the compiler fails, in which case it has said why. */
export function compileAddon(compiler: string, headers: string, output: string, flags: string[] = []): boolean {
  mkdirSync(dirname(output), { recursive: true });
  const sources = sourceFiles().filter((file) => file.endsWith('.c'));
  const args = [...FLAGS, BIND_NOW, ...flags, '-isystem', headers, ...sources, '-o', `${output}.new`];
  if (!invoke(compiler, args, 'inherit')) return false;
  renameSync(`${output}.new`, output);
  return true;
}

export function compileForThisMachine(): void {
  const compiler = findCompiler(localCompilers());
  if (compiler && compileAddon(compiler, SHIPPED_HEADERS, COMPILED_ADDON)) return;
  const problem = compiler ? `${compiler} failed` : `there is no C compiler (tried ${localCompilers().join(', ')})`;
  throw new Error(
    `Cannot compile the native addon: ${problem}. It needs a compiler and the C library's headers, ` +
      'which are `apt-get install gcc libc6-dev` on Debian and `apk add gcc musl-dev` on Alpine.',
  );
}

export function buildAddon(): void {
  cpSync(CHECKOUT_HEADERS, SHIPPED_HEADERS, { recursive: true });
  if (sourceFiles().some((file) => modified(file) >= modified(COMPILED_ADDON))) compileForThisMachine();
}
