// The private Node, from the npm registry.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { NODE_VERSION, type Target } from './targets';
import { run } from './tools';

const integrityOf = (file: string) => `sha512-${createHash('sha512').update(readFileSync(file)).digest('base64')}`;

/** Gives the path of the tarball, which stays in `downloads` for the next time. */
export async function fetchNode({ arch, nodeIntegrity }: Target, downloads: string): Promise<string> {
  const name = `node-linux-${arch}`;
  const tarball = join(downloads, `${name}-${NODE_VERSION}.tgz`);
  if (existsSync(tarball) && integrityOf(tarball) === nodeIntegrity) return tarball;
  mkdirSync(downloads, { recursive: true });
  await run('npm', 'pack', '--prefer-offline', '--pack-destination', downloads, `${name}@${NODE_VERSION}`);
  const found = integrityOf(tarball);
  if (found === nodeIntegrity) return tarball;
  rmSync(tarball);
  throw new Error(
    `${name}@${NODE_VERSION} has the hash ${found}, and scripts/package/targets.ts expects ${nodeIntegrity}`,
  );
}

/** Writes `node` and its `LICENSE` into the folder. */
export async function unpackNode(tarball: string, folder: string): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const members = ['package/bin/node', 'package/LICENSE'];
  await run('tar', '-xzf', tarball, '-C', folder, '--no-same-owner', '--touch', '--transform=s,.*/,,', ...members);
}
