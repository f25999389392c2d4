// The file that NODE_EXTRA_CA_CERTS names. The launcher hides that variable from Node, which would parse the file at
// every start.
import { resolve } from 'node:path';
import { inheritedVariable } from './environment';
import { readFileSync } from './fs';

let path: string | undefined;
/** The last that could be read, for when the daemon has become a user who may not. */
let known: Buffer | undefined;

/** A relative path is taken from `cwd` at the first call. */
export function locateExtraCertificates(cwd: string): string | undefined {
  const file = inheritedVariable('NODE_EXTRA_CA_CERTS');
  return file ? (path ??= resolve(cwd, file)) : undefined;
}

export function readExtraCertificates(): Buffer | undefined {
  const file = locateExtraCertificates(process.cwd());
  try {
    if (file !== undefined) known = readFileSync(file);
  } catch {
    // As for Node and curl, a file that cannot be read adds nothing.
  }
  return known;
}
