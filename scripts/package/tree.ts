// The tree that both packages hold. It is the archive's top folder, and the .deb's /usr.
import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import manifest from '../../package.json';
import { prebuiltAddon } from '../../lib/os/addon-file';
import { addCodeCaches } from './code-caches';
import { extendInventory } from './inventory';
import { copyPeers, type Peer } from './peers';
import { unpackNode } from './runtime';
import type { Target } from './targets';
import { copy, run, write } from './tools';

export const HOME = `lib/${manifest.name}`;

export interface Contents {
  /** What `npm pack` made. */
  readonly tarball: string;
  readonly nodeTarball: string;
  readonly peers: readonly Peer[];
  /** By file name, such as `supervisord.1`. */
  readonly manPages: ReadonlyMap<string, string>;
}

/** Removes the binaries of other systems, and gives the launcher's path. */
function keepOwnPrebuilds(folder: string, { arch, machine }: Target): string {
  const launcher = `launcher-${machine}`;
  const own = [launcher, basename(prebuiltAddon(`linux-${arch}-glibc`))];
  const missing = own.find((name) => !existsSync(join(folder, name)));
  if (missing) throw new Error(`npm pack left out prebuilds/${missing}; run it to see why`);
  for (const name of readdirSync(folder)) if (!own.includes(basename(name, '.LICENSE'))) rmSync(join(folder, name));
  return join(folder, launcher);
}

export async function buildTree(top: string, target: Target, contents: Contents): Promise<void> {
  const home = join(top, HOME);
  mkdirSync(home, { recursive: true });
  await run('tar', '-xzf', contents.tarball, '-C', home, '--strip-components=1', '--no-same-owner', '--touch');
  await unpackNode(contents.nodeTarball, join(home, 'runtime'));
  const launcher = keepOwnPrebuilds(join(home, 'prebuilds'), target);
  // Copies, since the launcher takes the command from the name of its real file.
  for (const name of Object.keys(manifest.bin)) copy(launcher, join(top, 'bin', name), 0o755);
  copyPeers(contents.peers, target, home);
  extendInventory(home, target, contents.peers);
  for (const [name, text] of contents.manPages) {
    write(join(top, `share/man/man${name.slice(-1)}/${name}.gz`), gzipSync(text, { level: 9 }));
  }
  copy('conf/completion/supervisorctl.bash', join(top, 'share/bash-completion/completions/supervisorctl'));
  copy('conf/completion/_supervisorctl', join(top, 'share/zsh/vendor-completions/_supervisorctl'));
  await addCodeCaches(top, home, target);
  await run('chmod', '-R', 'u=rwX,go=rX', top);
}
