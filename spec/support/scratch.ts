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

export interface Scratch {
  readonly dir: string;
  readonly path: (name: string) => string;
  readonly write: (name: string, content: string | Buffer, mode?: number) => string;
  /** Empty while the file does not exist. */
  readonly read: (name: string) => string;
}

export const scratchInUse = new Set<Scratch>();

/** A directory for one test. In text written to it, @DIR@ stands for its path. */
export function scratch(): Scratch {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'spec-')));
  chmodSync(dir, 0o755);
  onCleanup(() => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }));
  const path = (name: string) => join(dir, name);
  const files: Scratch = {
    dir,
    path,
    write(name, content, mode = 0o644) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), typeof content === 'string' ? content.replaceAll('@DIR@', dir) : content, { mode });
      return path(name);
    },
    read(name) {
      try {
        return readFileSync(path(name), 'utf8');
      } catch (error) {
        if (errorCode(error) === 'ENOENT') return '';
        throw error;
      }
    },
  };
  scratchInUse.add(files);
  onCleanup(() => scratchInUse.delete(files));
  return files;
}
