// Writes the archives and the .deb files, which need no Node, to release/.
// Usage: npm run package -- [--quick] [--output DIR] [x64] [arm64]. `--quick` hardly compresses, which suits tests.
import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { errorMessage } from '../../lib/os/errors';
import { packagePath } from '../../lib/os/installation';
import { name, version } from '../../package.json';
import { buildDeb, debName } from './deb';
import { manPages } from './man-pages';
import { findPeers } from './peers';
import { fetchNode } from './runtime';
import { TARGETS, type Target } from './targets';
import { run, write } from './tools';
import { buildTree } from './tree';

const PACKAGE_FILE = new RegExp(`^${name}[-_].*\\.(tar\\.gz|deb)$`);

const archiveName = ({ arch }: Target) => `${name}-${version}-linux-${arch}.tar.gz`;

function targetNamed(arch: string): Target {
  const target = TARGETS.find((each) => each.arch === arch);
  if (!target) throw new Error(`${arch} is not one of ${TARGETS.map((each) => each.arch).join(' and ')}`);
  return target;
}

async function buildArchive(top: string, output: string, quick: boolean): Promise<void> {
  const flags = ['--sort=name', '--owner=0', '--group=0', '--numeric-owner', '-I', `gzip -n${quick ? 1 : 6}`];
  await run('tar', ...flags, '-cf', output, '-C', dirname(top), basename(top));
}

/** Earlier packages go, so that a pattern such as `*_amd64.deb` finds one file. */
async function publish(files: string[], output: string): Promise<void> {
  mkdirSync(output, { recursive: true });
  for (const file of readdirSync(output)) if (PACKAGE_FILE.test(file)) rmSync(join(output, file));
  const sum = (file: string) => `${createHash('sha256').update(readFileSync(file)).digest('hex')}  ${basename(file)}\n`;
  write(join(output, 'SHA256SUMS'), files.map(sum).join(''));
  await run('mv', ...files, output);
  for (const file of files) console.log(join(output, basename(file)));
}

async function buildPackages(work: string, targets: readonly Target[], quick: boolean): Promise<string[]> {
  console.error('Packing');
  await run('npm', 'pack', '--ignore-scripts=false', '--pack-destination', work);
  const tarball = join(work, `${name}-${version}.tgz`);
  const shared = { tarball, peers: await findPeers(), manPages: await manPages() };
  const files: string[] = [];
  for (const target of targets) {
    console.error(`Making the packages for ${target.arch}`);
    // Without the version, so that a Dockerfile or a unit can name the folder.
    const top = join(work, target.arch, name);
    await buildTree(top, target, { ...shared, nodeTarball: await fetchNode(target, 'build/downloads') });
    const [archive, deb] = [join(work, archiveName(target)), join(work, debName(target))];
    await Promise.all([
      buildArchive(top, archive, quick),
      buildDeb(top, join(work, target.arch, 'deb'), target, deb, quick),
    ]);
    files.push(archive, deb);
  }
  return files;
}

async function main(): Promise<void> {
  const options = { quick: { type: 'boolean' }, output: { type: 'string' } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const targets = positionals.length > 0 ? [...new Set(positionals)].map(targetNamed) : TARGETS;
  process.chdir(packagePath());
  process.umask(0o022);
  mkdirSync('build', { recursive: true });
  const work = mkdtempSync(resolve('build/package-'));
  try {
    await publish(await buildPackages(work, targets, values.quick ?? false), values.output ?? 'release');
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

main().catch((error: unknown) => {
  console.error(errorMessage(error));
  process.exitCode = 1;
});
