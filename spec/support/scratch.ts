import { chmodSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { errorCode } from '../../lib/os/errors';

const cleanups: (() => unknown)[] = [];

/** Runs after the current test, last registered first. */
export function onCleanup(cleanup: () => unknown): void {
  cleanups.push(cleanup);
}

export async function runCleanups(): Promise<void> {
  while (cleanups.length > 0) await cleanups.pop()?.();
}

export type Scratch = ReturnType<typeof scratch>;

/** A directory for one test. In text written to it, @DIR@ stands for its path. */
export function scratch() {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'spec-')));
  chmodSync(dir, 0o755);
  onCleanup(() => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }));
  const path = (name: string) => join(dir, name);
  return {
    dir,
    path,
    write(name: string, content: string | Buffer, mode = 0o644) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), typeof content === 'string' ? content.replaceAll('@DIR@', dir) : content, { mode });
      return path(name);
    },
    /** Empty while the file does not exist. */
    read(name: string) {
      try {
        return readFileSync(path(name), 'utf8');
      } catch (error) {
        if (errorCode(error) === 'ENOENT') return '';
        throw error;
      }
    },
  };
}
