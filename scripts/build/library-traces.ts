// Injected into dist/index.js, where it does for lib/os/errors.ts what cli/loader.ts does for an executable.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { traceMapper } from '../../lib/os/source-maps';

/** Set in the last line of the bundle. */
declare const BUILD_ID: string;

export const mapStackTrace = traceMapper({
  directory: __dirname,
  get buildId() {
    return BUILD_ID;
  },
  read: () => readFileSync(join(__dirname, 'index.maps.json'), 'utf8'),
});
