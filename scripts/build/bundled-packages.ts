import type { Metafile } from 'esbuild';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CHECKOUT_HEADERS } from './addon';

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;

/** Another project's package that has code in dist/. */
export interface BundledPackage {
  readonly folder: string;
  readonly name: string;
  readonly version: string;
  readonly license?: string;
  readonly author?: string | { name: string };
  /** The folders of the bundled packages that import it, and undefined if our own code does. */
  readonly importers: ReadonlySet<string | undefined>;
}

const folderOf = (file: string) => PACKAGE_FOLDER.exec(file)?.[0];

export function bundledPackages(metafiles: readonly Metafile[]): BundledPackage[] {
  const files = metafiles.flatMap(({ outputs }) => Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs)));
  const importers = new Map(
    files.flatMap((file) => folderOf(file) ?? []).map((folder) => [folder, new Set<string | undefined>()]),
  );
  for (const [file, { imports }] of metafiles.flatMap(({ inputs }) => Object.entries(inputs))) {
    for (const { path } of imports) importers.get(folderOf(path) ?? '')?.add(folderOf(file));
  }
  // Node's C headers are shipped too, to compile the addon with.
  importers.set(dirname(CHECKOUT_HEADERS), new Set([undefined]));
  return [...importers].map(([folder, importedBy]) => {
    const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as BundledPackage;
    return { ...manifest, folder, importers: importedBy };
  });
}
