// The optional packages of a cluster. Users of the archive and the .deb have no npm to install them with.
import { cpSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { peerDependencies } from '../../package.json';
import type { BundledPackage } from '../build/bundled-packages';
import type { Target } from './targets';
import { run } from './tools';

export interface Peer extends Omit<BundledPackage, 'importers'> {
  /** The folders of the packages that it depends on. */
  readonly to: readonly string[];
}

/** Declared as dependencies, and needed only by a compiler. */
const BUILD_TIME_PACKAGES = /^(@types\/.*|undici-types|node-addon-api)$/;
const BUILD_TIME_FILES = /\.(map|[cm]?ts|md|tsbuildinfo)$/;
const LICENCE = /^(licen[cs]e|copying|notice)/i;

/** The peers and all that they depend on, as the lockfile has them. */
export async function findPeers(): Promise<Peer[]> {
  const selector = Object.keys(peerDependencies).flatMap((name) => [`#${name}`, `#${name} *`]);
  const found = JSON.parse(await run('npm', 'query', selector.join(','))) as (Peer & { location: string })[];
  return found
    .filter(({ name }) => !BUILD_TIME_PACKAGES.test(name))
    .map((each) => ({ ...each, folder: each.location }));
}

/** zeromq has binaries for many systems. Of those that fit, it loads the one for the newest Node. */
function zeroMqBinary({ folder }: Peer, { arch }: Target): string {
  const manifest = JSON.parse(readFileSync(join(folder, 'build/manifest.json'), 'utf8')) as Record<string, string>;
  const fitting = Object.values(manifest).filter((path) => path.startsWith(`linux/${arch}/node/glibc-`));
  const newest = fitting.sort(new Intl.Collator('en', { numeric: true }).compare).at(-1);
  if (newest === undefined) throw new Error(`zeromq has no binary for ${arch}`);
  return join('build', newest);
}

/** Of the large packages, the files and folders that are loaded at run time. */
function partsOf(peer: Peer, target: Target): string[] | undefined {
  if (peer.name === 'zeromq') return ['package.json', 'lib', 'build/manifest.json', zeroMqBinary(peer, target)];
  if (peer.name === 'cmake-ts') return ['package.json', 'build/loader.js'];
  return undefined;
}

export function copyPeers(peers: readonly Peer[], target: Target, home: string): void {
  for (const peer of peers) {
    const parts = partsOf(peer, target);
    const isNeeded = (path: string) => {
      if (path === '' || LICENCE.test(path)) return true;
      if (path === 'node_modules' || BUILD_TIME_FILES.test(path)) return false;
      return parts?.some((part) => `${path}/`.startsWith(`${part}/`) || part.startsWith(`${path}/`)) ?? true;
    };
    const filter = (path: string) => isNeeded(relative(peer.folder, path));
    cpSync(peer.folder, join(home, peer.folder), { recursive: true, dereference: true, filter });
  }
}
