// The package's install script, bundled as dist/install.js. Where a prebuilt addon fits, nothing depends on its running.
import { accessSync, constants } from 'node:fs';
import { loadAddon, thisPlatform } from '../../lib/os/addon-file';
import { errorMessage } from '../../lib/os/errors';
import { packagePath } from '../../lib/os/installation';
import { launcherFile } from '../../lib/os/launcher';
import { compileForThisMachine } from '../build/addon';
import { writeCodeCaches } from '../build/code-caches';

async function main(): Promise<void> {
  process.chdir(packagePath());
  try {
    loadAddon({ exports: {} });
    accessSync(launcherFile(), constants.X_OK);
  } catch {
    console.error(`No prebuilt addon works on this ${thisPlatform()} system, so one has to be compiled.`);
    compileForThisMachine();
  }
  await writeCodeCaches();
}

main().catch((error: unknown) => {
  console.error(errorMessage(error));
  console.error('supervisorctl and the client library need no addon: for those alone, install with --ignore-scripts.');
  process.exitCode = 1;
});
