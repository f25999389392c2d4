import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';

const SOURCES = 'lib/os/addon';
const OUTPUT = 'build/addon.node';
const FLAGS = ['-std=gnu11', '-O2', '-Wall', '-Wextra', '-Werror', '-fPIC', '-shared', '-fvisibility=hidden'];

const modified = (path: string) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export function buildAddon(): void {
  const files = readdirSync(SOURCES).map((name) => join(SOURCES, name));
  if (files.every((file) => modified(file) < modified(OUTPUT))) return;
  mkdirSync('build', { recursive: true });
  const sources = files.filter((file) => file.endsWith('.c'));
  // -z now: the child of a spawn must not run the dynamic linker on memory that it shares with us.
  const linking = ['-pthread', '-Wl,-z,now', '-o', `${OUTPUT}.new`];
  const args = [...FLAGS, '-isystem', 'node_modules/node-api-headers/include', ...sources, ...linking];
  execFileSync(process.env.CC ?? 'cc', args, { stdio: 'inherit' });
  renameSync(`${OUTPUT}.new`, OUTPUT);
}
