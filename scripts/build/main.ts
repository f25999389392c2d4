// Builds everything that bin/ and the package's exports need. `--quick` leaves out the type declarations.
import { rmSync } from 'node:fs';
import { packagePath } from '../../lib/os/installation';
import { buildAddon } from './addon';
import { buildBundles } from './bundles';

async function main(): Promise<void> {
  process.chdir(packagePath());
  // Removed rather than overwritten: a running daemon holds the old chunks open.
  rmSync('dist', { recursive: true, force: true });
  buildAddon();
  await buildBundles();
}

void main();
