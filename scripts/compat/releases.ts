import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../lib/os/installation';

/** The commits that this tree must stay compatible with, oldest first. */
export const RELEASES = ['c94960b'];

export const releaseRoot = (commit: string) => packagePath('build/releases', commit);
export const fixturesOf = (commit: string) => packagePath('spec/compat/fixtures', commit);

function requireCommit(commit: string): void {
  if (spawnSync('git', ['cat-file', '-e', `${commit}^{commit}`], { cwd: packagePath() }).status === 0) return;
  throw new Error(
    `The released commit ${commit} is not in this checkout. It needs git and the whole history: ` +
      'in a shallow clone, run `git fetch --unshallow`.',
  );
}

/** Builds the commit with its own scripts and lockfile, unless that has been done, and gives its folder. */
export function buildRelease(commit: string): string {
  const root = releaseRoot(commit);
  const marker = join(root, '.built');
  if (existsSync(marker)) return root;
  requireCommit(commit);
  console.error(`Building the release ${commit}`);
  rmSync(root, { recursive: true, force: true });
  mkdirSync(root, { recursive: true });
  const archive = execFileSync('git', ['archive', commit], { cwd: packagePath(), maxBuffer: Infinity });
  execFileSync('tar', ['-x', '-C', root], { input: archive });
  execFileSync(join(root, 'scripts/setup'), { stdio: 'inherit' });
  writeFileSync(marker, '');
  return root;
}
