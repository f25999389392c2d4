// A code cache serves one release of Node on one architecture, so the private Node has to write its own.
import { readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { writeCodeCaches } from '../build/code-caches';
import type { Target } from './targets';
import { write } from './tools';

/** qemu does not follow an exec, so a script stands in for Node meanwhile. That way it needs no binfmt_misc. */
async function writeUnderEmulation(top: string, node: string, { machine }: Target): Promise<void> {
  const qemu = `qemu-${machine}-static`;
  renameSync(node, `${node}.real`);
  write(node, `#!/bin/sh\nexec ${qemu} -L /usr/${machine}-linux-gnu "$0.real" "$@"\n`, 0o755);
  await writeCodeCaches((name) => [qemu, join(top, 'bin', name)]);
  renameSync(`${node}.real`, node);
}

export async function addCodeCaches(top: string, home: string, target: Target): Promise<void> {
  if (target.arch === process.arch) await writeCodeCaches((name) => [join(top, 'bin', name)]);
  else await writeUnderEmulation(top, join(home, 'runtime/node'), target);
  // Here a failure is no matter of speed alone: it means that the package could not run a program.
  for (const name of ['supervisord', 'supervisorctl']) {
    if (readdirSync(join(home, 'dist', name)).some((file) => file.endsWith(`-${target.arch}.cache`))) continue;
    throw new Error(`${name} for ${target.arch} did not run`);
  }
}
