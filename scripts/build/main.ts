// Builds everything that bin/ and the package's exports need. `--quick` leaves out the type declarations.
// `--coverage` saves full source maps and leaves out the code caches, with which V8 would count functions but no blocks.
import { rmSync } from 'node:fs';
import { errorMessage } from '../../lib/os/errors';
import { packagePath } from '../../lib/os/installation';
import { buildAddon } from './addon';
import { bundledPackages } from './bundled-packages';
import { buildBundles } from './bundles';
import { writeCodeCaches } from './code-caches';
import { writeLicences } from './licences';
import { writeSbom } from './sbom';
import { saveForCoverage } from './source-maps';
import { buildWeb } from './web';

async function main(): Promise<void> {
  process.chdir(packagePath());
  // Removed rather than overwritten: a running daemon holds the old chunks open.
  rmSync('dist', { recursive: true, force: true });
  buildAddon();
  const dashboard = await buildWeb();
  const bundles = await buildBundles();
  const packages = bundledPackages([dashboard, ...bundles.map(({ metafile }) => metafile)]);
  writeLicences(packages);
  writeSbom(packages);
  if (process.argv.includes('--coverage')) saveForCoverage(bundles.flatMap(({ scripts }) => scripts));
  else await writeCodeCaches();
  // Imported here, since it loads the TypeScript compiler.
  if (!process.argv.includes('--quick')) (await import('./declarations')).buildDeclarations();
}

main().catch((error: unknown) => {
  console.error(errorMessage(error));
  process.exitCode = 1;
});
