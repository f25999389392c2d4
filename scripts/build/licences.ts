import type { Metafile } from 'esbuild';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CHECKOUT_HEADERS } from './addon';

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;

interface Manifest {
  name: string;
  version: string;
  license?: string;
  author?: string | { name: string };
}

function notice(folder: string): string {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  if (texts.length === 0) {
    if (!license) throw new Error(`${name} is bundled, and states no licence`);
    const by = typeof author === 'object' ? author.name : (author ?? 'its contributors');
    texts.push(`By ${by}, under the ${license} licence. The package has no licence file.`);
  }
  return [`==== ${name} ${version} ====`, ...texts].join('\n\n');
}

/** The notices of every package that has code in dist/. */
export function writeLicences(metafiles: readonly Metafile[]): void {
  const inputs = metafiles.flatMap(({ outputs }) => Object.values(outputs).flatMap((out) => Object.keys(out.inputs)));
  const folders = new Set(inputs.flatMap((input) => PACKAGE_FOLDER.exec(input)?.[0] ?? []));
  const notices = new Set([...folders, dirname(CHECKOUT_HEADERS)].map(notice).sort());
  const text = ['This folder contains code from the following packages.', ...notices].join('\n\n');
  writeFileSync('dist/THIRD-PARTY-LICENSES.txt', `${text}\n`);
}
