// Builds everything that bin/ and the package's exports need. `--quick` leaves out the type declarations.
import { rmSync } from 'node:fs';
import { errorMessage } from '../../lib/os/errors';
import { packagePath } from '../../lib/os/installation';
import { buildAddon } from './addon';
import { buildBundles } from './bundles';
import { buildWeb } from './web';
import { writeCodeCaches } from './code-caches';
import { buildDeclarations } from './declarations';
import { writeLicences } from './licences';

async function main(): Promise<void> {
  process.chdir(packagePath());
  // Removed rather than overwritten: a running daemon holds the old chunks open.
  rmSync('dist', { recursive: true, force: true });
  buildAddon();
  writeLicences([await buildWeb(), ...(await buildBundles())]);
  await writeCodeCaches();
  if (!process.argv.includes('--quick')) buildDeclarations();
}

main().catch((error: unknown) => {
  console.error(errorMessage(error));
  process.exitCode = 1;
});
