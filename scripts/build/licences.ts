import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BundledPackage } from './bundled-packages';

export function notice({ folder, name, version, license, author }: Omit<BundledPackage, 'importers'>): string {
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

export function writeLicences(packages: readonly BundledPackage[]): void {
  const notices = new Set(packages.map(notice).sort());
  const text = ['This folder contains code from the following packages.', ...notices].join('\n\n');
  writeFileSync('dist/THIRD-PARTY-LICENSES.txt', `${text}\n`);
}
