import { chmodSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const cleanups = [];

/** Runs after the current test, last registered first. */
export function onCleanup(cleanup) {
  cleanups.push(cleanup);
}

export async function runCleanups() {
  while (cleanups.length > 0) await cleanups.pop()();
}

/** A directory for one test. In text written to it, @DIR@ stands for its path. */
export function scratch() {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'spec-')));
  chmodSync(dir, 0o755);
  onCleanup(() => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }));
  const path = (name) => join(dir, name);
  return {
    dir,
    path,
    write(name, content, mode = 0o644) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), typeof content === 'string' ? content.replaceAll('@DIR@', dir) : content, { mode });
      return path(name);
    },
    /** Empty while the file does not exist. */
    read(name) {
      try {
        return readFileSync(path(name), 'utf8');
      } catch (error) {
        if (error.code === 'ENOENT') return '';
        throw error;
      }
    },
  };
}
