// Which binary of the addon this machine uses.
import { closeSync, readSync } from 'node:fs';
import { errorMessage } from './errors';
import { existsSync, openSync } from './fs';
import { packagePath } from './installation';

export const COMPILED_ADDON = packagePath('build/addon.node');

export const prebuiltAddon = (platform: string) => packagePath('prebuilds', `${platform}.node`);

/** Node's binary names its dynamic linker near its start. process.report knows too, but takes milliseconds to say. */
function usesMusl(): boolean {
  const start = Buffer.alloc(4096);
  const fd = openSync(process.execPath, 'r');
  readSync(fd, start);
  closeSync(fd);
  return start.includes('/ld-musl-');
}

/** Such as linux-x64-glibc. */
export function thisPlatform(): string {
  return `${process.platform}-${process.arch}-${usesMusl() ? 'musl' : 'glibc'}`;
}

/** Returns the file that was loaded into `module`. One that was compiled here goes before a prebuilt one. */
export function loadAddon(module: { exports: object }): string {
  const file = existsSync(COMPILED_ADDON) ? COMPILED_ADDON : prebuiltAddon(thisPlatform());
  try {
    process.dlopen(module, file);
    return file;
  } catch (cause) {
    const problem = existsSync(file)
      ? `the native addon does not load (${errorMessage(cause)})`
      : `this package has no native addon for ${thisPlatform()}`;
    const command = `node ${packagePath('dist/install.js')}`;
    throw new Error(`${problem}. With a C compiler and the C library's headers, this builds one: ${command}`, {
      cause,
    });
  }
}
